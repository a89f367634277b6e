"""The installed package, away from the checkout."""

import os
import subprocess
import sys
from zipfile import ZipFile

import pytest

from tests.services.site import ROOT

pytestmark = pytest.mark.services
# The command, with seven of the demo's eight stations left out to save time.
ONE_STATION = """
from windsite import synthetic
from windsite.cli import main
synthetic.SISTAN = synthetic.SISTAN[:1]
main()
"""


def test_a_wheel_carries_every_file_and_runs_the_demo(tmp_path):
    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=outside, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    installed = tmp_path / "installed"
    outside = os.environ | {
        "DJANGO_SETTINGS_MODULE": "windsite.settings",
        "PYTHONPATH": str(installed),
        "WINDSITE_HOME": str(tmp_path / "home"),
        "DATABASE_URL": "",
    }
    run("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    [wheel] = tmp_path.glob("*.whl")
    with ZipFile(wheel) as archive:
        archive.extractall(installed)

    for folder in ("windsite", "stations", "analysis", "reports", "templates"):
        place = installed / "windsite" if folder == "templates" else installed
        for file in (ROOT / folder).rglob("*.*"):
            if file.suffix not in (".pyc", ".mo") and not file.name.startswith("."):
                assert (place / file.relative_to(ROOT)).exists()

    look = (
        "from django.template.loader import get_template; from django.utils import translation\n"
        "translation.activate('fa')\n"
        "print(get_template('base.html').origin, translation.gettext('Nothing has failed.'))"
    )
    origin, persian = run("-m", "windsite", "shell", "--no-imports", "-c", look).split(maxsplit=1)
    assert origin.startswith(str(installed))
    assert not persian.isascii()
    assert "password" in run("-c", ONE_STATION, "demo", "--no-serve", "--out", "out").lower()
    assert any((tmp_path / "out").iterdir())
