"""The entry point and the settings, in processes of their own."""

import io
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from django.contrib.auth import authenticate
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command, get_commands
from packaging.requirements import Requirement

from windsite import cli, environment
from windsite.accounts.roles import role_of
from windsite.core import pango
from windsite.models import Token


@pytest.fixture
def python(home):
    def run(*arguments, **variables):
        own = {"DJANGO_SETTINGS_MODULE": "windsite.settings", "WINDSITE_HOME": str(home)}
        variables = os.environ | own | {"DATABASE_URL": ""} | variables
        return subprocess.run(
            [sys.executable, *arguments], env=variables, capture_output=True, text=True
        )

    return run


def printed(*command):
    output = io.StringIO()
    call_command(*command, stdout=output)
    return output.getvalue()


def test_the_deployment_check_is_clean_in_production(python):
    check = ["-m", "windsite", "check", "--deploy", "--fail-level", "WARNING"]
    done = python(*check, WINDSITE_URL="https://wind.example.org")
    assert (done.returncode, done.stderr) == (0, "")


def test_starting_up_imports_nothing_heavy(python):
    script = "import sys, django; django.setup(); from windsite.core import jobs; jobs.workers()"
    loaded = python("-c", script + "; print(*sys.modules)").stdout.split()
    assert "stations.tasks" in loaded
    heavy = {"celery", "matplotlib", "ninja", "pandas", "rasterio", "scipy", "weasyprint"}
    assert not heavy & set(loaded)


def test_loading_a_station_list_does_not_import_pandas(python, tmp_path):
    listed = tmp_path / "stations.csv"
    listed.write_text("code,name,province,latitude,longitude\n40829,Zabol,Sistan,31.03,61.48\n")
    done = python("-X", "importtime", "-m", "windsite", "load_stations", listed)
    assert "1 stations added" in done.stdout
    assert "numpy" in done.stderr
    assert "pandas" not in done.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hidden@host/name"),
        ("REDIS_URL", "hidden@host"),
        ("WINDSITE_SMTP_URL", "smtp://user:hidden@host:port"),
        ("WINDSITE_URL", "https://example.org/wind"),
        ("WINDSITE_TILE_URL", "https://example.org/tiles?key=hidden"),
        ("WINDSITE_TIMEZONE", "Tehran"),
        ("WINDSITE_SILENT_DAYS", "a week"),
        ("WINDSITE_HOME", "/dev/null/home"),
    ],
)
def test_a_bad_variable_is_named_in_one_line_without_its_password(python, name, value):
    done = python("-m", "windsite", "status", **{name: value})
    [line] = done.stderr.splitlines()
    assert (done.returncode, name in line, "hidden" in line) == (1, True, False)


def test_a_database_that_is_down_is_reported_in_one_line(python, tmp_path):
    done = python("-m", "windsite", "status", DATABASE_URL=f"postgresql:///wind?host={tmp_path}")
    [line] = done.stderr.splitlines()
    assert "Check that it is running" in line


def test_each_home_has_a_private_key_of_its_own(tmp_path):
    first, again, other = (environment.prepare_home(tmp_path / name) for name in "aab")
    assert first == again != other
    assert (tmp_path / "a" / "secret_key").stat().st_mode & 0o077 == 0
    with pytest.raises(ImproperlyConfigured):
        environment.prepare_home(tmp_path / "a" / "secret_key")


def test_the_help_lists_every_command():
    ours = {
        name
        for name, app in get_commands().items()
        if app in ("windsite", "stations", "analysis", "reports")
    }
    assert set(re.findall(r"^  (\w+)  ", cli.HELP, re.MULTILINE)) == ours ^ {
        "changepassword",
        "makemessages",
    }


def test_the_first_login_administers_and_later_ones_view(db, rf):
    for name, role in (("first", "administrator"), ("second", "viewer")):
        password = printed("adduser", name).split()[-1]
        user = authenticate(rf.get("/"), username=name, password=password)
        assert role_of(user) == role
        assert Token.user_of(printed("token", name).strip()) == user
    with pytest.raises(CommandError, match="already exists"):
        printed("adduser", "first")
    with pytest.raises(CommandError, match="no active user"):
        printed("token", "third")


def test_a_weak_password_is_refused(db, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("12345678\n"))
    with pytest.raises(CommandError, match="too common"):
        printed("adduser", "someone", "--ask-password")


@pytest.mark.parametrize(("terminal", "answer", "runs"), [(1, "y", 1), (1, "", 0), (0, "y", 0)])
def test_pango_is_installed_only_on_a_yes(monkeypatch, capsys, terminal, answer, runs):
    commands, keyboard = [], io.StringIO(answer)
    keyboard.isatty = lambda: terminal
    monkeypatch.setattr("sys.stdin", keyboard)
    monkeypatch.setattr("shutil.which", lambda name: name == "dnf")
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    monkeypatch.setattr("subprocess.run", lambda command, **_: commands.append(command))
    monkeypatch.setattr(pango, "is_installed", lambda: bool(commands))
    pango.offer()
    assert commands == ["sudo dnf install -y pango"] * runs
    assert "sudo dnf install -y pango" in capsys.readouterr().out


def test_the_lock_file_pins_every_requirement_and_holds_no_address():
    root = Path(__file__).resolve().parents[2]
    lock = (root / "requirements.lock").read_text()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lock.splitlines())
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    for wanted in map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]
    ):
        pinned = re.search(rf"^{wanted.name}==(\S+)", lock, re.MULTILINE)
        assert pinned and pinned[1] in wanted.specifier, f"run make lock for {wanted}"
