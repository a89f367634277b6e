from importlib import import_module
from pkgutil import walk_packages
from typing import Any

from django.core.management.commands import makemessages

from windsite.core.messages import Refusal, TransientError

PACKAGES = ("windsite", "stations", "analysis", "reports")


class Command(makemessages.Command):
    """Django's own command, which is told that messages and refusals are texts to translate too."""

    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def handle(self, *args: Any, **options: Any) -> None:
        keywords = ["message", *_raisable()]
        self.xgettext_options = [*self.xgettext_options, *(f"--keyword={one}" for one in keywords)]
        options["ignore_patterns"] += ["tests", "benchmarks", "scripts", "build", "dist", "out"]
        options |= {"all": True, "no_location": True, "no_obsolete": True, "no_wrap": True}
        super().handle(*args, **options)


def _raisable() -> list[str]:
    """Return the name of every exception class that takes a text to translate."""
    for package in PACKAGES:
        for module in walk_packages(import_module(package).__path__, f"{package}."):
            if not module.name.endswith(("__main__", "wsgi", "gunicorn")):
                import_module(module.name)
    kinds: list[type] = [Refusal, TransientError]
    for kind in kinds:
        kinds += kind.__subclasses__()
    return [kind.__name__ for kind in kinds]
