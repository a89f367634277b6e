"""Backups in one database. tests/services/test_backup.py takes one across both."""

import io
import json
import os
from datetime import datetime
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from analysis.stored.assessor import Assessor
from stations import ingest
from stations.masts.periods import decide
from stations.models import Observation, Province, Station
from stations.sensors import Span
from tests.masts import as_csv, mast_table
from tests.stations.files import loaded, undone
from windsite.backups import tables
from windsite.operations import heartbeat

pytestmark = pytest.mark.django_db(transaction=True)
FILE = b"station,time,speed (m/s)\nA,2024-01-01 00:00,4.1\n"


def run(*command):
    call_command(*map(str, command), stdout=io.StringIO())


def rewritten(path, change):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(members, manifest)
    with ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


@pytest.fixture
def backup(tmp_path, home, run_jobs):
    Station.objects.create(code="A", name='Tab\tand "quote" \\ زابل')
    ingest.receive(ContentFile(FILE), "a.csv")
    run_jobs()
    (home / "inbox").mkdir()
    for name in ("resting.csv", "arriving.csv"):
        (home / "inbox" / name).write_bytes(FILE)
    os.utime(home / "inbox" / "resting.csv", (0, 0))
    run("backup", tmp_path / "b.zip")
    Province.objects.create(name="Added later")
    return tmp_path / "b.zip"


def test_an_older_versions_backup_replaces_the_data_and_is_migrated(backup, home):
    def as_before_tokens(members, manifest):
        manifest["migrations"] = [m for m in manifest["migrations"] if m[0] != "windsite"]
        del members["tables/windsite_token.jsonl"]

    assert backup.stat().st_mode & 0o077 == 0
    rewritten(backup, as_before_tokens)
    for file in [*home.glob("inbox/*"), *home.glob("files/uploads/*/*")]:
        file.unlink()
    run("restore", backup, "--replace")
    assert not Province.objects.exists()
    assert Station.objects.get().name == 'Tab\tand "quote" \\ زابل'
    assert Observation.objects.get().upload.path.read_bytes() == FILE
    assert [file.name for file in home.glob("inbox/*")] == ["resting.csv"]
    assert not User.objects.filter(tokens__isnull=False).exists()


def test_what_cannot_be_restored_changes_nothing(backup, tmp_path):
    def refused(match, *command):
        with pytest.raises(CommandError, match=match):
            run(*command)
        assert (Province.objects.count(), Observation.objects.count()) == (1, 1)

    refused("exists already", "backup", backup)
    refused("Add --replace", "restore", backup)
    refused("No such file", "restore", tmp_path / "none.zip", "--replace")
    (tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-100])
    refused("damaged", "restore", tmp_path / "cut.zip", "--replace")
    rewritten(backup, lambda _, manifest: manifest["rows"].update(stations_observation=2))
    refused("rows of stations_observation are missing", "restore", backup, "--replace")
    rewritten(backup, lambda _, manifest: manifest["migrations"].append(["stations", "9999_new"]))
    refused("later Windsite", "restore", backup, "--replace")
    heartbeat.beat("worker")
    refused("Stop it", "restore", backup, "--replace")


def test_a_nul_is_replaced_and_a_backslash_before_u0000_is_not():
    line = json.dumps(["a\0b", "\\u0000"]).encode()
    assert json.loads(tables._without_nul(line)) == ["a\ufffdb", "\\u0000"]


def test_replacing_leaves_none_of_the_old_homes_files(backup, home, run_jobs):
    kept = set(home.glob("files/*/*/*"))
    ingest.receive(ContentFile(FILE + b"A,2024-01-01 03:00,5\n"), "later.csv")
    (home / "inbox" / "refused").mkdir()
    (home / "inbox" / "refused" / "old.csv").touch()
    run("restore", backup, "--replace")
    assert {path for path in (home / "files").rglob("*") if path.is_file()} == kept != set()
    assert {path.name for path in (home / "inbox").rglob("*.csv")} == {
        "resting.csv",
        "arriving.csv",
    }


def test_a_mast_comes_back_whole(tmp_path):
    station = Station.objects.create(code="A", name="Mast")
    upload = loaded(as_csv(mast_table(40)), station="A")
    decide(station, [Span("Spd80", datetime(2020, 12, 1), datetime(2020, 12, 2), "ice")])
    before = Assessor(station).mast.figures
    run("backup", tmp_path / "b.zip")
    undone(upload)
    run("restore", tmp_path / "b.zip", "--replace")
    assert Assessor(Station.objects.get()).mast.figures == before
