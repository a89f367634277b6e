from pathlib import Path

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from windsite.catalogue import compile_catalogues


class WindsiteConfig(AppConfig):
    name = "windsite"
    verbose_name = _("Windsite")

    def ready(self) -> None:
        from windsite.accounts.lockouts import note_login
        from windsite.accounts.roles import keep_roles

        # Under the name of Django's own, which is then not connected: this app comes first.
        user_logged_in.connect(note_login, dispatch_uid="update_last_login")
        post_migrate.connect(keep_roles, sender=self)
        if (Path(__file__).parent.parent / "manage.py").exists():
            compile_catalogues()  # a wheel has them compiled already
