"""The site on loopback, in a real Chromium that is watched for errors and outside requests."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.db import connections

from stations.models import Province
from tests.browser.faults import PHONE
from tests.reports.made_up import SQUARE

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
PATIENCE_MS = 120_000
COUNTRIES = "**/map/countries.geojson*"


@pytest.fixture(scope="session")
def chromium():
    pytest.importorskip("playwright", reason="the browser tests need Playwright")
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if not path:
        pytest.skip("no Chromium or Chrome is on the PATH")
    return path


@pytest.fixture
def in_server(transactional_db):
    """Runs a function where requests run.

    One thread, since SQLite in memory takes one at a time, and Django refuses Playwright's.
    """
    with ThreadPoolExecutor(1) as thread:
        yield lambda function, *args: thread.submit(function, *args).result()
        thread.submit(connections.close_all).result()


@pytest.fixture
def address(in_server):
    django = WSGIHandler()

    def answer(environ, start_response):
        response = django(environ, start_response)
        content = list(response)
        response.close()
        return content

    server = ThreadedWSGIServer(("127.0.0.1", 0), WSGIRequestHandler)
    server.set_app(lambda *request: in_server(answer, *request))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


@pytest.fixture
def page(chromium, address):
    """Ask for it last: once it exists, the test's own thread cannot use the database."""
    from playwright.sync_api import sync_playwright

    faults = []

    def check_host(route):
        if route.request.url.startswith(f"{address}/"):
            route.continue_()
        else:
            faults.append(f"a request to {route.request.url}")
            route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(base_url=address, viewport=PHONE)
        page.set_default_timeout(PATIENCE_MS)
        page.route("**/*", check_host)
        # A watched browser caches nothing, so it would fetch the whole world for every page.
        page.route(COUNTRIES, lambda route: route.fulfill(json=[]))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
        browser.close()
    assert faults == []


@pytest.fixture
def visit(viewer_client, address, page):
    """Opens a page as a viewer who has logged in, and waits for its map if it has one."""
    return opener(viewer_client, address, page)


@pytest.fixture
def edit(data_entry_client, address, page):
    """Opens a page as `visit` does, for someone who enters data."""
    return opener(data_entry_client, address, page)


def opener(client, address, page):
    def open_page(path, language="en"):
        cookies = {"sessionid": client.cookies["sessionid"].value}
        cookies["django_language"] = language
        page.context.add_cookies(
            [{"name": name, "value": value, "url": address} for name, value in cookies.items()]
        )
        page.goto(path)
        page.wait_for_selector("#map[aria-busy=true]", state="detached")
        return page

    return open_page


@pytest.fixture
def province(db):
    return Province.objects.create(name="Sistan", name_fa="سیستان", boundary=SQUARE)
