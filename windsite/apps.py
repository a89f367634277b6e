from pathlib import Path
from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from windsite.catalogue import compile_catalogues
from windsite.environment import keep_private


class WindsiteConfig(AppConfig):
    name = "windsite"
    verbose_name = _("Windsite")

    def ready(self) -> None:
        from windsite.accounts.logins import note_login
        from windsite.accounts.roles import keep_roles

        # Under the name of Django's own, which is then not connected: this app comes first.
        user_logged_in.connect(note_login, dispatch_uid="update_last_login")
        connection_created.connect(_keep_database_private)
        post_migrate.connect(keep_roles, sender=self)
        if (Path(__file__).parent.parent / "manage.py").exists():
            compile_catalogues()  # a wheel has them compiled already


def _keep_database_private(connection: Any, **_signal: Any) -> None:
    """SQLite makes a new database's files readable by all."""
    if connection.vendor == "sqlite":
        keep_private(settings.WINDSITE_HOME)
