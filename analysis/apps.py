from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AnalysisConfig(AppConfig):
    name = "analysis"
    verbose_name = _("Methods and results")

    def ready(self) -> None:
        from analysis import recompute
        from stations import versions

        versions.changed.connect(recompute.on_change)
