"""The rows that an installation starts with."""

from collections.abc import Callable
from typing import Any

from django.apps import AppConfig
from django.apps import apps as installed_apps
from django.apps.registry import Apps
from django.db.models import QuerySet
from django.db.models.signals import post_migrate

Seeder = Callable[[QuerySet[Any]], None]


def seeds(model_name: str) -> Callable[[Seeder], Seeder]:
    """Give the function that model's rows after every migration."""

    def register(seed: Seeder) -> Seeder:
        def run(sender: AppConfig, using: str, apps: Apps = installed_apps, **_signal: Any) -> None:
            if sender.label != "analysis":
                return
            try:
                model = apps.get_model("analysis", model_name)
            except LookupError:  # migrated back to before the table
                return
            seed(model._default_manager.using(using))

        post_migrate.connect(run, weak=False)
        return seed

    return register
