"""A user of each role."""

from django.test import Client

PASSWORD = "a password for tests"


def user_in(role):
    from windsite.accounts.roles import make_user

    return make_user(role.replace(" ", "_"), PASSWORD, role)


def logged_in(user):
    client = Client()
    client.force_login(user)
    return client
