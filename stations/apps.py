from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _


class StationsConfig(AppConfig):
    name = "stations"
    verbose_name = _("Stations and readings")

    def ready(self) -> None:
        # Each app's `tasks` registers its job workers, which commands and pages need too.
        autodiscover_modules("tasks")
