import re

from tests.reports.reading import links_of, text_of


def test_the_chosen_language_lasts_and_keeps_the_page(viewer_client):
    chosen = viewer_client.post("/language/", {"language": "fa", "next": "/compare/?height=80"})
    assert chosen.url == "/compare/?height=80"
    assert "واژه‌نامه" in text_of(viewer_client.get("/glossary/"))
    assert "صفحه پیدا نشد" in text_of(viewer_client.get("/nothing/"))


def test_the_admin_opens_with_the_days_work_in_persian(administrator_client):
    administrator_client.cookies["django_language"] = "fa"
    response = administrator_client.get("/admin/")
    assert re.findall(r'class="app-(\w+) module', response.text) == [
        "stations",
        "analysis",
        "reports",
        "auth",
    ]
    assert "/admin/windsite/token/" in links_of(response, "token")
    latin = set(re.findall("[A-Za-z]+", text_of(response)))
    assert latin <= {"administrator", "English", "API"}


def test_navigation_offers_only_what_a_role_may_open(viewer_client, data_entry_client, windy):
    for client in (viewer_client, data_entry_client):
        for page in ("/", f"/stations/{windy.pk}/", f"/provinces/{windy.province_id}/"):
            for address in links_of(client.get(page), "^/(admin|operations|api)"):
                assert client.get(address).status_code == 200, address
