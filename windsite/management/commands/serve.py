import os
import socket
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError, CommandParser
from django.db import connection

from windsite import environment
from windsite.core.command import WindsiteCommand
from windsite.operations import heartbeat
from windsite.operations.supervisor import Child, supervise

CELERY = ["celery", "--quiet", "--app", "windsite"]


class Command(WindsiteCommand):
    help = "Run the site, the worker and the schedule, until Ctrl+C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="0.0.0.0 lets other machines in (127.0.0.1)"
        )
        parser.add_argument("--port", type=int, default=8000, help="0 takes a free one (8000)")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with listen(host, port) as listener:
            address, port = listener.getsockname()[:2]
            everywhere = ip_address(address).is_unspecified
            name = "127.0.0.1" if everywhere else environment.bracketed(host.strip("[]"))
            hosts = environment.allowed_hosts() or (["*"] if everywhere else [])
            os.environ["WINDSITE_HOSTS"] = " ".join([*hosts, name])
            # Celery's advice to a root user names an option that this command does not have.
            os.environ.setdefault("PYTHONWARNINGS", "ignore:::celery.platforms")
            self.greet(f"http://{name}:{port}/")
            connection.close()
            web = ["gunicorn", "--config", "python:windsite.gunicorn"]
            supervise(
                [
                    Child("site", [*web, f"--bind=fd://{listener.fileno()}"], [listener.fileno()]),
                    Child("worker", [*CELERY, "worker"]),
                    Child("schedule", [*CELERY, "beat"]),
                ]
            )
        for part in heartbeat.PARTS:
            heartbeat.sign_off(part)  # for one that had to be killed
        self.stdout.write("Windsite has stopped.")

    def greet(self, url: str) -> None:
        self.stdout.write(f"Windsite is at {url} (Ctrl+C stops it)")
        self.stdout.write(f"Files put in {settings.WINDSITE_HOME / 'inbox'} are loaded.")
        if not User.objects.exists():
            self.stdout.write("There is no login yet. Make one with: windsite adduser NAME")
        self.stdout.flush()


def listen(host: str, port: int) -> socket.socket:
    """Take the port here, where a failure can be explained, and keep it across restarts."""
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Give --port a number from 0 to 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise CommandError(
            f"Cannot listen on {host}, port {port}: {cause}. Give another --port or --host."
        ) from error
