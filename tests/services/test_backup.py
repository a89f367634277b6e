"""A backup, taken from SQLite to PostgreSQL."""

import json
from zipfile import ZipFile

import pytest

from tests.services import records
from tests.services.site import Site

pytestmark = pytest.mark.services
# What a user can see, read through the models so that both databases answer alike.
PORTRAIT = """
import hashlib, json
from analysis.serialization import to_json
from analysis.results import assessment_for
from analysis.recompute import stale_stations
from reports.models import Report
from stations.models import Province, Station, Upload
from windsite.models import Token
def digest(file):
    return hashlib.sha256(file.read()).hexdigest()
print(json.dumps({
    "figures": [to_json(assessment_for(station)) for station in Station.objects.all()],
    "afresh": to_json(assessment_for(Station.objects.first(), height=80)),
    "stale": stale_stations().count(),
    "reports": [(r.file_name, str(r.issued_at), digest(r.file)) for r in Report.objects.all()],
    "uploads": [(upload.checksum, digest(upload.file)) for upload in Upload.objects.all()],
    "may enter data": Token.user_of(KEY).has_perm("stations.add_upload"),
}))
"""


def portrait(site, key):
    script = f"KEY = {key!r}" + PORTRAIT
    return json.loads(site.run("windsite", "shell", "--no-imports", "-c", script).stdout)


def contents(path):
    with ZipFile(path) as archive:
        return {
            name: list(map(json.loads, archive.open(name)))
            if name.startswith("tables/")
            else archive.read(name)
            for name in archive.namelist()
            if name != "manifest.json"
        }


def test_a_restored_backup_gives_the_same_figures_and_reports(postgres, tmp_path):
    first = Site(tmp_path / "first")
    moved = Site(tmp_path / "moved", postgres.new_database())
    first.set_up(["ZZA"])
    key = first.api.headers["Authorization"].split()[1]
    (tmp_path / "a.csv").write_bytes(records.csv_for("ZZA") + b"ZZA,\0 no time,3,10\n")
    first.run("windsite", "ingest", tmp_path / "a.csv")
    first.run("windsite", "report", "ZZA", "--month", "2024-04", "--out", tmp_path / "out")
    original = portrait(first, key)
    assert original["figures"][0]["verdict"] and original["reports"] and original["may enter data"]

    first.run("windsite", "backup", tmp_path / "sqlite.zip")
    moved.run("windsite", "restore", tmp_path / "sqlite.zip")
    assert portrait(moved, key) == original
    moved.run("windsite", "backup", tmp_path / "postgres.zip")
    assert contents(tmp_path / "postgres.zip") == contents(tmp_path / "sqlite.zip")
    moved.run("windsite", "adduser", "newcomer")  # fails unless the ids carry on from the old ones
