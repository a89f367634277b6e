from importlib import import_module
from pathlib import Path

from django.apps import AppConfig

from windsite.catalogue import compile_catalogues


class WindsiteConfig(AppConfig):
    name = "windsite"
    verbose_name = "Windsite"

    def ready(self) -> None:
        # Shared tasks bind to whichever Celery app exists when they are first sent.
        import_module("windsite.celery")
        if (Path(__file__).parent.parent / "manage.py").exists():
            compile_catalogues()  # a wheel has them compiled already
