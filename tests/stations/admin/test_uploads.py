import csv
import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from stations.ingest.receiving import discard_abandoned
from stations.models import Source, Station, Upload
from tests.stations.files import loaded, received, row, station, stored, text

NO_UNIT = "station,time,speed\nA,2020-02-01 03:30,10\n"


def url(name, *args):
    return reverse(f"admin:stations_{name}", args=args)


def send(client, *contents, **options):
    files = [SimpleUploadedFile(f"<b>{n}.csv", c.encode()) for n, c in enumerate(contents)]
    return client.post(url("upload_add"), {"files": files, **options}).url


def test_from_preview_through_progress_to_summary_and_undo(data_entry_client, data_entry, run_jobs):
    client = data_entry_client
    station()
    page = send(client, text(row(0, 3), row(9, 4)), NO_UNIT)
    preview = client.get(page).text
    for understood in ("Town A", "1 January 2020, 00:00", "2 January 2020, 03:00", "m/s", "UTC"):
        assert understood in preview
    assert "does not state the unit" in preview
    assert "<b>" not in preview
    run_jobs()
    assert stored("speed") == []

    first, second = Upload.objects.order_by("pk")
    options = {f"{second.pk}-unit": "km/h", f"{second.pk}-timezone": "Asia/Tehran"}
    assert "1 February 2020, 00:00" in client.post(page, options, follow=True).text
    assert "<progress" in client.post(page, {"load": ""}, follow=True).text
    run_jobs()
    assert stored("speed") == [3, 4, pytest.approx(10 / 3.6)]
    summary = client.get(url("upload_card", first.pk)).text
    assert "<dt>Stored</dt><dd>2</dd>" in summary
    assert "data-refresh" not in summary

    client.post(url("upload_undo", first.pk))
    run_jobs()
    first.refresh_from_db()
    assert (len(stored("speed")), first.undone_by) == (1, data_entry)
    assert "undone" in client.get(url("upload_changelist")).text


def test_a_bad_option_loads_nothing(data_entry_client):
    page = send(data_entry_client, NO_UNIT)
    pk = Upload.objects.get().pk
    sent = {"load": "", f"{pk}-unit": "kt", f"{pk}-timezone": "Mars/Olympus"}
    assert "not a known time zone" in data_entry_client.post(page, sent).text
    assert Upload.objects.get().state == "draft"


def test_rejected_rows_download_as_text(data_entry_client):
    station()
    content = text(row(0, 3), row(1, 4), row(2, 5), row(3, "fast", code="=1+1"))
    upload = loaded(content)
    download = data_entry_client.get(url("upload_rejects", upload.pk)).getvalue()
    _, (line, label, reason, cells) = csv.reader(io.StringIO(download.decode("utf-8-sig")))
    assert (line, label) == ("5", "'=1+1")
    assert "fast" in reason
    assert cells.startswith("'=")
    assert data_entry_client.get(url("upload_original", upload.pk)).getvalue() == content.encode()


def test_discarding_spares_what_is_loaded(data_entry_client):
    station()
    kept, twin, other = loaded(text(row(0, 3))), received(text(row(0, 3)), "b"), received(NO_UNIT)
    ids = f"{kept.pk}.{twin.pk}.{other.pk}"
    data_entry_client.post(f"{url('upload_batch')}?ids={ids}", {"discard": ""})
    assert list(Upload.objects.all()) == [kept]
    assert kept.path.exists()
    assert not other.path.exists()


def test_only_old_drafts_are_abandoned(db):
    refused, _ = loaded(NO_UNIT), received("old")
    Upload.objects.update(received_at=timezone.now() - timedelta(days=8))
    new = received("new")
    discard_abandoned()
    assert set(Upload.objects.all()) == {refused, new}


def test_options_saved_in_the_admin_serve_the_next_upload(administrator_client):
    saved = {"name": "mast", "pattern": "*.csv", "unit": "kt", "years": "۲٫۵"}
    administrator_client.post(url("source_add"), saved)
    source = Source.objects.get()
    assert source.options == {"unit": "kt", "years": 2.5}
    assert 'value="kt" selected' in administrator_client.get(url("source_change", source.pk)).text
    send(administrator_client, NO_UNIT)
    assert Upload.objects.get().options == source.options


def test_staff_without_the_permission_change_nothing(viewer, viewer_client):
    viewer.is_staff = True
    viewer.save()
    station()
    upload = loaded(text(row(0, 3)))
    (reading,) = stored("pk")
    for name, *args in [
        ("upload_add",),
        ("upload_undo", upload.pk),
        ("upload_change", upload.pk),
        ("observation_grid",),
        ("observation_review",),
        ("observation_change", reading),
        ("station_load",),
    ]:
        assert viewer_client.post(url(name, *args), {"load": ""}).status_code == 403, name


def test_a_station_list_is_loaded_or_refused(administrator_client):
    def load(content):
        file = SimpleUploadedFile("list.csv", content)
        return administrator_client.post(url("station_load"), {"file": file}, follow=True).text

    assert "errorlist" in load(b"nothing\nhere\n")
    assert "Stations added: 1." in load(b"code,name,latitude,longitude\n40829,Zabol,31.1,61.5\n")


def test_the_station_form_reads_persian_digits_and_keeps_aliases_apart(administrator_client):
    station("40829", aliases=["ZABOL"])
    form = {"code": "۴۰۸۵۶", "name": "Zahedan", "latitude": "۲۹٫۵", "anemometer_height": "10"}
    form |= {"timezone": "UTC", "feeds-TOTAL_FORMS": 0, "feeds-INITIAL_FORMS": 0}
    taken = administrator_client.post(url("station_add"), form | {"aliases": "zabol"})
    assert "already stands for Town 40829" in taken.text
    administrator_client.post(url("station_add"), form | {"aliases": "ZAHEDAN\r\n\r\nOIZH"})
    added = Station.objects.get(code="40856")
    assert (added.latitude, added.aliases) == (29.5, ["ZAHEDAN", "OIZH"])


def test_a_station_can_be_deleted_only_when_it_has_no_data(administrator_client, run_jobs):
    full, empty = station("A"), station("B")
    loaded(text(row(0, 3)))
    for town in (full, empty):
        administrator_client.post(url("station_delete", town.pk), {"post": "yes"})
    assert list(Station.objects.all()) == [full]


def test_means_and_tables_can_be_looked_at(data_entry_client):
    town = station()
    loaded(text("2020,1,3.25", "2020,2,4", header="year,month,mean speed (m/s)"), station="A")
    loaded(text("1,10", "2,317", "3,5", header="speed (m/s),count"), station="A")
    assert "3.25" in data_entry_client.get(url("meanspeed_changelist")).text
    table = town.frequency_tables.get()
    assert "<td>317</td>" in data_entry_client.get(url("frequencytable_change", table.pk)).text
