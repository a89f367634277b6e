"""The home is private, logins fail closed, and a full disk is named."""

import errno
import os
import re
import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.files.uploadhandler import MemoryFileUploadHandler

from stations.ingest import receiving
from stations.models import Upload
from tests.services.site import COMPOSE
from tests.users import PASSWORD


def log_in(client, password):
    return client.post("/login/", {"username": "viewer", "password": password})


def test_the_lock_out_does_not_rest_on_the_cache(viewer, client, home):
    (home / "cache").write_text("in the way")
    for _ in range(5):
        log_in(client, "wrong")
    assert log_in(client, PASSWORD).status_code == 429


def test_nobody_may_try_while_failures_cannot_be_counted(viewer, client, home):
    (home / "run").write_text("in the way")
    assert "cannot write to its disk" in log_in(client, PASSWORD).text
    assert "_auth_user_id" not in client.session
    (home / "run").unlink()
    assert log_in(client, PASSWORD).status_code == 302


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_home_made_beforehand_shows_others_nothing(tmp_path):
    home = tmp_path / "open"
    (home / "files").mkdir(parents=True)
    for folder in (home, home / "files"):
        folder.chmod(0o755)
    own = {"WINDSITE_HOME": str(home), "DATABASE_URL": ""}
    own["DJANGO_SETTINGS_MODULE"] = "windsite.settings"
    command = [sys.executable, "-m", "windsite", "status"]
    subprocess.run(command, env=os.environ | own, umask=0o022, check=True, capture_output=True)
    readable = {path.name for path in home.iterdir() if path.stat().st_mode & 0o077}
    assert (home / "windsite.sqlite3").exists()
    assert readable <= {"inbox", "locks"}


def test_postgresql_is_pinned_to_a_debian_release():
    assert re.fullmatch(r"postgres:\d+-(bookworm|trixie)", COMPOSE["postgres"]["image"])


@pytest.mark.parametrize(
    "step", [(MemoryFileUploadHandler, "receive_data_chunk"), (receiving, "store_file")]
)
def test_a_full_disk_is_named_on_the_upload_page(data_entry_client, monkeypatch, step):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*step, fail)
    data_entry_client.raise_request_exception = False
    file = SimpleUploadedFile("a.csv", b"station,time,speed (m/s)\nA,2024-01-01 03:00,4\n")
    answer = data_entry_client.post("/admin/stations/upload/add/", {"files": file})
    assert (answer.status_code, Upload.objects.count()) == (507, 0)
    assert "disk is full" in answer.text
