"""The `windsite` entry point."""

import os
import sys
import tempfile
from importlib import import_module

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line

from windsite import environment
from windsite.core.version import __version__

HELP = """\
usage: windsite COMMAND [OPTIONS]

Wind-energy assessments from weather-station records.

Start here
  demo            make sample data and reports, then serve them
  serve           run the site, the worker and the schedule
  adduser         make a login

Data and reports
  load_stations   load or update the list of stations
  ingest          store, check and assess files of readings
  fetch           collect readings from public archives
  report          write provinces' reports

Storing nothing
  assess          assess the wind in files of readings
  mast            clean a mast's files, and correct them to the long term
  atlas           generalise a wind climate by the wind-atlas method
  downscale       downscale climate-model fields to a station
  land            find a region's developable land, its best zones and mast sites
  farm            work out a wind farm's wakes and yield, or find its best layout
  economics       work out a project's cost of energy, value and payback

Upkeep
  status          show counts, stale stations, failed work and the last reports
  backup          write everything to one file
  restore         load a backup, into SQLite or PostgreSQL
  token           make a key for the API
  changepassword  set a user's password

`windsite COMMAND --help` describes one; `windsite help --commands` adds Django's own.
Data live in {home} (set WINDSITE_HOME to move them)."""

STORE_NOTHING = {"assess", "atlas", "downscale", "economics", "farm", "land", "mast"}
STORE_NOTHING |= {"help", "makemessages"}
DJANGO_NEEDS_DATABASE = {"changepassword", "createsuperuser", "runserver", "shell"}
REAL_SERVICES = ["DATABASE_URL", "REDIS_URL", "WINDSITE_SMTP_URL", "WINDSITE_URL"]


def main() -> None:
    environment.tune()
    arguments = sys.argv[1:]
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(HELP.format(home=environment.home()))
    elif arguments in (["version"], ["--version"]):
        print(f"windsite {__version__}")
    elif arguments[0] in STORE_NOTHING or {"--help", "-h"} & set(arguments):
        with tempfile.TemporaryDirectory(prefix="windsite-") as scratch:
            _keep_apart(scratch)
            _run(arguments)
    else:
        if arguments[0] == "demo" and os.environ.get("WINDSITE_DEMO") != "1":
            os.environ["WINDSITE_DEMO"] = "1"
            _keep_apart(str(environment.home() / "demo"))
        _run(arguments)


def _keep_apart(home: str) -> None:
    """Put the user's data and servers out of this process's reach, and its children's."""
    os.environ["WINDSITE_HOME"] = home
    for name in REAL_SERVICES:
        os.environ.pop(name, None)


def _prepare_database() -> None:
    django.setup()
    from windsite.core.command import plain_errors, prepare_database

    with plain_errors():
        prepare_database()


def _run(arguments: list[str]) -> None:
    try:
        import_module(os.environ.setdefault("DJANGO_SETTINGS_MODULE", "windsite.settings"))
        if arguments[0] in DJANGO_NEEDS_DATABASE:
            _prepare_database()
        execute_from_command_line(["windsite", *arguments])
    except (ImproperlyConfigured, CommandError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
