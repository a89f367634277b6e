"""Nothing is served without a login or a token, and guessing passwords is slow."""

import re
from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth.models import User
from django.urls import URLResolver, get_resolver, resolve
from django.utils import timezone
from django.utils.regex_helper import normalize

from tests.users import PASSWORD
from windsite.accounts.roles import role_of
from windsite.models import Token

OPEN = {"/login/", "/admin/login/", "/language/", "/health"}
METHODS = ["GET", "POST", "PUT", "DELETE"]


def every_address(patterns=None, prefix="/"):
    """One address for each route of the URL map."""
    for route in get_resolver().url_patterns if patterns is None else patterns:
        expression = route.pattern.regex.pattern
        template, names = normalize(expression)[0]
        samples = {name: sample_for(name, expression) for name in names}
        address = prefix + template % samples
        if isinstance(route, URLResolver):
            yield from every_address(route.url_patterns, address)
        else:
            yield address


def sample_for(name, expression):
    choice = re.search(rf"\(\?P<{name}>(\w+)\|", expression)
    return choice[1] if choice else "1"


def turns_away(response):
    if response.status_code == 302:
        return response.url.partition("?")[0] in ("/login/", "/admin/login/")
    return response.status_code == 401


def test_every_route_needs_a_login_or_a_token(client, db):
    addresses = set(every_address())
    assert {"/stations/1/", "/api/v1/reports/1/file", "/admin/auth/user/1/change/"} <= addresses
    assert addresses >= OPEN
    for address in sorted(addresses - OPEN):
        resolve(address)
        for headers in ({}, {"Authorization": "Bearer wrong"}):
            answers = [client.generic(method, address, headers=headers) for method in METHODS]
            allowed = [answer for answer in answers if answer.status_code != 405]
            assert allowed and all(map(turns_away, allowed)), address


def test_a_viewer_is_kept_out_of_the_admin_and_operations(viewer_client):
    guarded = [a for a in every_address() if a.startswith(("/admin/", "/operations/"))]
    for address in set(guarded) - OPEN - {"/admin/logout/"}:
        for answer in (viewer_client.get(address), viewer_client.post(address)):
            assert answer.status_code == 403 or turns_away(answer), address


def test_stored_files_have_no_address(administrator_client, settings):
    settings.MEDIA_ROOT.mkdir()
    (settings.MEDIA_ROOT / "a.txt").touch()
    for address in ("/a.txt", "/files/a.txt", "/media/a.txt", "/static/a.txt"):
        assert administrator_client.get(address).status_code == 404


def log_in(client, password, page="/login/", name="administrator", **extra):
    return client.post(page, {"username": name, "password": password}, **extra).status_code


@pytest.mark.parametrize("page", ["/login/", "/admin/login/"])
def test_five_wrong_passwords_lock_a_login_for_a_quarter_of_an_hour(
    client, administrator, data_entry, page
):
    assert [log_in(client, "wrong", page) for _ in range(5)] == [200] * 4 + [429]
    assert log_in(client, PASSWORD, page) == 429
    assert log_in(client, PASSWORD, page, name="data_entry") == 302
    client.logout()
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert log_in(client, PASSWORD, page) == 302


@pytest.mark.parametrize("behind_proxy", [False, True])
def test_a_made_up_forwarding_address_does_not_lift_the_lock(
    client, administrator, settings, behind_proxy
):
    if behind_proxy:
        settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    for n in range(5):
        status = log_in(client, "wrong", headers={"X-Forwarded-For": f"192.0.2.{n}, 192.0.2.99"})
    assert status == 429
    elsewhere = log_in(client, PASSWORD, headers={"X-Forwarded-For": "192.0.2.50"})
    assert elsewhere == (302 if behind_proxy else 429)


def test_an_administrator_makes_a_user_with_a_role(administrator_client):
    form = {"username": "new", "role": "data entry", "password1": PASSWORD, "password2": PASSWORD}
    administrator_client.post("/admin/auth/user/add/", form)
    user = User.objects.get(username="new")
    assert (role_of(user), user.is_staff, user.check_password(PASSWORD)) == (
        "data entry",
        True,
        True,
    )
    assert "data entry" in administrator_client.get("/admin/auth/user/").text


def test_the_last_administrator_cannot_step_down(administrator_client, administrator):
    form = {"username": "administrator", "role": "viewer", "is_active": "on"}
    page = administrator_client.post(f"/admin/auth/user/{administrator.pk}/change/", form)
    assert "Make someone else an administrator first" in page.text
    assert role_of(administrator) == "administrator"


def test_a_key_is_shown_once_and_never_stored(administrator_client, viewer):
    form = {"user": viewer.pk, "name": "logger"}
    page = administrator_client.post("/admin/windsite/token/add/", form, follow=True)
    key = re.search(r'<code dir="ltr">(.+?)</code>', page.text)[1]
    assert Token.user_of(key) == viewer
    assert key not in str(Token.objects.values().get())
    assert key not in administrator_client.get("/admin/windsite/token/").text
