"""A real installation on SQLite, with a lost inbox and behind a long load."""

import html
import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest

from tests.services.servers import eventually
from tests.services.site import Site

pytestmark = pytest.mark.services
LOGIN = {"username": "boss", "password": "a password for tests"}
MAKE_USER = """
from windsite.accounts.roles import make_user
make_user("{username}", "{password}", "administrator")
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("alone")) as site:
        site.set_up(["A"], monthly=False)
        site.run("windsite", "shell", "--no-imports", "-c", MAKE_USER.format(**LOGIN))
        site.start("serve", ["windsite", "serve", "--port", str(site.port)])
        site.wait_until_healthy()
        yield site


def fields_of(page):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


def test_health_fails_with_the_inbox_and_comes_back(site, tmp_path):
    inbox = site.home / "inbox"
    (link := site.home / "link").symlink_to(tmp_path / "share")
    eventually(inbox.is_dir, "the first scan")
    inbox.rmdir()
    link.rename(inbox)
    eventually(lambda: site.health()["status"] == "down", "the alarm")
    assert site.health()["failing_periodic_tasks"] == ["stations.tasks.scan_inbox"]
    (tmp_path / "share").mkdir()
    site.wait_until_healthy()


def test_readers_and_logins_carry_on_and_writers_keep_their_typing(site):
    browser = httpx.Client(base_url=f"http://127.0.0.1:{site.port}", timeout=60, trust_env=False)
    grid = "/admin/stations/observation/grid/?period=2020-01-01"
    database = sqlite3.connect(site.home / "windsite.sqlite3", 60, isolation_level=None)
    with browser, closing(database), ThreadPoolExecutor(10) as writers:
        database.execute("BEGIN IMMEDIATE")
        form = fields_of(browser.get("/login/"))
        assert browser.post("/login/", data=form | LOGIN | {"password": "x"}).status_code == 200
        assert browser.post("/login/", data=form | LOGIN).status_code == 302
        typed = fields_of(browser.get(grid)) | {"speed-20200101000000": "7"}
        waiting = [writers.submit(browser.post, grid, data=typed) for _ in range(10)]
        assert [browser.get(page).status_code for page in ("/", "/health")] == [200, 200]
        answers = [each.result() for each in waiting]
        assert {answer.status_code for answer in answers} == {503}
        assert browser.get("/login/state/?writing").json() == {"busy": True}
        reading = {"time": "2020-01-02T00:00:00Z", "speed": 5}
        posted = site.api.post(
            "/readings", json={"station": "A", "unit": "m/s", "readings": [reading]}
        )
        assert (posted.status_code, posted.headers["Retry-After"]) == (503, "30")

        database.execute("ROLLBACK")
        assert browser.post(grid, data=fields_of(answers[0])).status_code == 302
    assert site.rows("stations_observation", "A", "speed") == [(7,)]


def test_a_chunked_body_is_refused_as_such(site):
    answer = site.api.post("/readings", content=iter([b'{"station":', b'"A"}']))
    assert answer.status_code == 411
    assert "Content-Length" in answer.json()["detail"]
