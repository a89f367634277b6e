import secrets
import tempfile
from argparse import ArgumentParser
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File
from django.core.management import CommandError, call_command

from analysis.models.farms import FarmProject
from analysis.models.land import LandLayer
from analysis.models.turbines import Turbine
from analysis.months import last_day
from analysis.screening.layers import receive
from reports import months
from reports.document.pdf import why_no_pdf
from reports.models import Office, Schedule
from reports.publishing import issuing
from stations import ingest
from stations.models import Province, Station
from stations.readers.types import ReadingOptions
from windsite import synthetic
from windsite.accounts.roles import Role, make_user
from windsite.core.command import WindsiteCommand
from windsite.synthetic_layers import write_demo_layers

USERNAME = "demo"
CODE_PREFIX = "DEMO"
YEARS = 11  # before the present one; a trend takes ten
MAST_DAYS = 280


class Command(WindsiteCommand):
    help = "Make synthetic data and their reports, apart from any real data, then serve them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--out", type=Path, metavar="DIR", help="where the reports go")
        parser.add_argument("--no-serve", action="store_true", help="stop after the reports")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, out: Path | None, **options: Any) -> None:
        _refuse_real_data()
        out = out or settings.WINDSITE_HOME / "reports"
        issuing.require_writable(out)
        month, province = months.previous(), _province()
        self.say(
            f"Loading synthetic readings of eight stations and a mast, and synthetic map layers, "
            f"into {settings.WINDSITE_HOME}"
        )
        _load_readings(province, last_day(month))
        _load_mast(province, last_day(month))
        _load_layers()
        _plan_farm()
        self.say("Assessing them and writing the reports")
        for subject in (province, None):
            document = issuing.prepare(subject, month)
            for language in Schedule.of(province).language_codes:
                for path in issuing.copy_out(issuing.issue(document, [language])[0], out):
                    self.say(f"  {path}")
        if reason := why_no_pdf():
            self.say(f"Only the HTML was written. {reason}")
        self.say(f"\nUsername: {USERNAME}\nPassword: {_new_password()}\n")
        if not options["no_serve"]:
            call_command("serve", host=options["host"], port=options["port"], stdout=self.stdout)

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _refuse_real_data() -> None:
    stations = Station.objects.all()
    real = stations.exists() and not stations.filter(code__startswith=CODE_PREFIX).exists()
    if real or not settings.WINDSITE_DEMO:
        raise CommandError(
            f"{settings.WINDSITE_HOME} is not the demo's own home. "
            "Run `windsite demo` with WINDSITE_DEMO unset."
        )


def _province() -> Province:
    names = {"name": "Demonstration office", "name_fa": "ادارهٔ نمایشی"}
    Office.objects.get_or_create(pk=1, defaults=names)
    province, new = Province.objects.get_or_create(
        name="Sistan and Baluchestan", defaults={"name_fa": "سیستان و بلوچستان"}
    )
    if new:
        Schedule.objects.filter(province=province).update(languages=Schedule.Languages.BOTH)
    return province


def _load_readings(province: Province, last_day: date) -> None:
    """As a file, so that they take the same road as real ones."""
    tables = []
    for number, climate in enumerate(synthetic.SISTAN, 1):
        code, listed = f"{CODE_PREFIX}{number}", ("name", "name_fa", *Station.POSITION)
        details = {name: getattr(climate, name) for name in listed}
        Station.objects.get_or_create(code=code, defaults={"province": province, **details})
        record = synthetic.draw_record(climate, last_day.year - YEARS, last_day, seed=number)
        columns = {"time (UTC)": record.time, "speed (m/s)": record.speed}
        tables.append(pd.DataFrame({"station": code, **columns, "direction": record.direction}))
    _load(pd.concat(tables), f"synthetic-{last_day}.csv")


def _load_mast(province: Province, last_day: date) -> None:
    code, place = f"{CODE_PREFIX}MAST", {"latitude": 31.3, "longitude": 61.2, "elevation": 480}
    names = {"name": "Sistan mast", "name_fa": "دکل سیستان", "province": province}
    Station.objects.get_or_create(code=code, defaults=names | place)
    reference = synthetic.draw_reference(last_day.year - YEARS, last_day, seed=1)
    _load(reference, "synthetic-reanalysis.csv", station=code, holds="reference")
    mast = synthetic.draw_mast(reference, MAST_DAYS, seed=2)
    _load(mast, f"synthetic-mast-{last_day}.csv", station=code, unit="m/s")


def _load_layers() -> None:
    if not LandLayer.objects.exists():
        with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
            paths = write_demo_layers(Path(scratch))
            receive([File(stack.enter_context(path.open("rb")), path.name) for path in paths])


def _plan_farm() -> None:
    """The report works it out."""
    if not FarmProject.objects.exists():
        mast = Station.objects.get(code=f"{CODE_PREFIX}MAST")
        turbine = Turbine.objects.filter(iec_class="II").exclude(rotor_diameter=None).last()
        if turbine:
            FarmProject.objects.create(name="Sistan 50 MW", station=mast, turbine=turbine)


def _load(table: pd.DataFrame, name: str, **options: Any) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        table.to_csv(Path(scratch, name), index=False)
        upload = ingest.load_now(Path(scratch, name), ReadingOptions(**options))
    if upload.state != upload.State.DONE:
        raise CommandError(f"The synthetic readings could not be loaded: {upload.error_text}")


def _new_password() -> str:
    password = secrets.token_urlsafe(12)
    if user := User.objects.filter(username=USERNAME).first():
        user.set_password(password)
        user.save()
    else:
        make_user(USERNAME, password, Role.ADMINISTRATOR)
    return password
