"""The three roles: groups whose permissions follow from rules, so new models are covered."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission, User
from django.db.models import Q, TextChoices
from django.utils.translation import gettext_lazy as _

PRODUCT_APPS = ["stations", "analysis", "reports"]
# These decide how figures are made or where data come from, so administrators keep them.
CONFIGURATION = ["province", "station", "feed", "source"]
STUDIES = ["candidatesite", "windmap", "climateset", "outlookrun", "step", "directionstep"]
STUDIES += ["surroundings", "roughnesszone", "obstacle", "raster", "baseperiod", "landlayer"]
STUDIES += ["farmproject"]


class Role(TextChoices):
    VIEWER = "viewer", _("viewer")
    DATA_ENTRY = "data entry", _("data entry")
    ADMINISTRATOR = "administrator", _("administrator")


VIEW = Q(content_type__app_label__in=PRODUCT_APPS, codename__startswith="view_")
ENTER_DATA = Q(content_type__app_label="stations") & ~Q(content_type__model__in=CONFIGURATION)
RUN_STUDIES = Q(content_type__app_label="analysis", content_type__model__in=STUDIES)
ASK_FOR_REPORTS = Q(content_type__app_label="reports", codename="add_report")
PERMISSIONS = {
    Role.VIEWER: VIEW,
    Role.DATA_ENTRY: VIEW | ENTER_DATA | RUN_STUDIES | ASK_FOR_REPORTS,
    Role.ADMINISTRATOR: Q(),
}


def keep_roles(**_signal: Any) -> None:
    """Give each role exactly its permissions. Runs after every migration."""
    # Django makes an app's permissions on that app's own signal, which may come after this one.
    for app in apps.get_app_configs():
        create_permissions(app, verbosity=0)
    for role, rule in PERMISSIONS.items():
        group, _created = Group.objects.get_or_create(name=role.value)
        group.permissions.set(Permission.objects.filter(rule))


def role_of(user: User) -> Role:
    """The user's highest role. Whoever can log in can view."""
    if user.is_superuser:
        return Role.ADMINISTRATOR
    held = {group.name for group in user.groups.all()}
    return next((role for role in reversed(Role) if role in held), Role.VIEWER)


def give_role(user: User, role: str) -> None:
    user.is_staff = role != Role.VIEWER
    user.is_superuser = user.is_superuser and role == Role.ADMINISTRATOR
    user.save()
    user.groups.set([Group.objects.get(name=role)])


def make_user(username: str, password: str, role: str) -> User:
    user = User.objects.create_user(username, password=password)
    give_role(user, role)
    return user
