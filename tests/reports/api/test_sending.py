import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from stations.models import Observation, Source, Upload
from tests.masts import as_csv, mast_table, reference_table

KNOT = 1852 / 3600
FILE = b"time,speed,direction\n2024-01-01 00:00,10,90\n2024-01-01 03:00,12,90\nnever,3,90\n"


def post_file(client, content=FILE, name="a.csv", **options):
    return client.post("/api/v1/uploads", {"file": SimpleUploadedFile(name, content), **options})


def post_readings(client, *readings, **body):
    body = {"station": "N/1", "unit": "m/s", "readings": readings} | body
    return client.post("/api/v1/readings", body, content_type="application/json")


def test_a_file_is_loaded_and_summed_up(writer, data_entry, station, run_jobs):
    posted = post_file(writer, station="N/1", unit="kt")
    assert (posted.status_code, posted.json()["state"]) == (202, "waiting")
    run_jobs()
    upload = writer.get(posted.json()["url"]).json()
    counts = upload["summary"]["counts"]
    assert (upload["state"], counts["read"], counts["stored"]) == ("done", 3, 2)
    assert [reject["line"] for reject in upload["summary"]["rejects"]] == [4]
    assert Observation.objects.earliest("time").speed == pytest.approx(10 * KNOT)
    assert Upload.objects.get().user == data_entry
    assert post_file(writer, station="N/1", unit="kt").json()["id"] == upload["id"]


def test_a_file_takes_a_saved_sources_options(writer, station, run_jobs):
    Source.objects.create(name="mast", options={"station": "N/1", "unit": "kt"})
    assert post_file(writer, source="nowhere").status_code == 422
    post_file(writer, source="mast")
    run_jobs()
    assert station.observations.count() == 2


def test_a_refused_file_says_why(writer, station, run_jobs):
    url = post_file(writer, station="N/1").json()["url"]
    run_jobs()
    assert "unit" in writer.get(url).json()["error"]
    assert writer.get("/api/v1/uploads?state=refused").json()["count"] == 1


def test_a_file_past_the_limit_is_refused_by_its_announced_length(writer):
    response = writer.post("/api/v1/uploads", CONTENT_LENGTH=str(2 * 10**9))
    assert (response.status_code, "1000 MB" in response.json()["detail"]) == (413, True)


def test_a_full_disk_asks_for_another_try(writer, station, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert post_file(writer).status_code == 503
    assert not Upload.objects.exists()


def test_readings_come_back_as_they_were_posted(writer, station, run_jobs):
    whole = {"speed": 10, "direction": 270, "gust": 20, "temperature": -3.5, "pressure": 870.2}
    post_readings(
        writer,
        {"time": "2024-01-01T03:30:00+03:30", **whole},
        {"time": "2024-01-01T03:00:00Z", "speed": 2, "direction": "variable"},
        {"time": "2024-01-01T06:00:00Z", "speed": 0},
        {"time": "2024-01-01T09:00:00Z", "speed": None},
        {"time": "2024-01-02T00:00:00Z", "speed": 900},
        unit="kt",
    )
    run_jobs()
    first, variable, calm, missing = writer.get(
        "/api/v1/readings", {"station": "N/1", "to": "2024-01-01"}
    ).json()["items"]
    assert first["time"] == "2024-01-01T00:00:00Z"
    in_metres = whole | {"speed": 10 * KNOT, "gust": 20 * KNOT}
    assert {name: first[name] for name in whole} == pytest.approx(in_metres)
    assert (variable["variable"], calm["speed"], missing["speed"]) == (True, 0, None)
    later = writer.get("/api/v1/readings", {"station": "N/1", "from": "2024-01-02"}).json()
    assert [bool(reading["flags"]) for reading in later["items"]] == [True]


def test_the_last_post_stands_even_when_it_repeats_the_first(writer, station, run_jobs):
    for speed in (5, 6, 5):
        post_readings(writer, {"time": "2024-01-01T00:00:00Z", "speed": speed})
        run_jobs()
        assert Observation.objects.get().speed == speed


@pytest.mark.parametrize(
    "change",
    [
        {"time": "2024-01-01T00:00:00"},
        {"time": 20240101},
        {"speed": True},
        {"speed": "fast"},
        {"speed": float("nan")},
        {"direction": 400},
        {"directoin": 90},
    ],
)
def test_a_doubtful_reading_is_refused_by_its_field(writer, station, change):
    response = post_readings(writer, {"time": "2024-01-01T00:00:00Z", "speed": 5} | change)
    assert response.status_code == 422
    assert next(iter(change)) in response.json()["detail"][0]["loc"]
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("body", "status"),
    [({"station": "none"}, 404), ({"station": "\0"}, 422), ({"unit": None}, 422)],
)
def test_readings_need_a_station_and_a_unit(writer, station, body, status):
    reading = {"time": "2024-01-01T00:00:00Z", "speed": 5}
    assert post_readings(writer, reading, **body).status_code == status


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ("[]", 422), (" " * 11 * 2**20, 413)],
    ids=["cut short", "a list", "too large"],
)
def test_a_body_that_cannot_be_used_gets_a_json_answer(writer, body, status):
    response = writer.post("/api/v1/readings", body, content_type="application/json")
    assert (response.status_code, "detail" in response.json()) == (status, True)


def test_a_viewer_cannot_send(reader, station):
    assert post_file(reader).status_code == post_readings(reader).status_code == 403


def test_a_mast_and_its_reference_are_sent_as_files(writer, station, run_jobs):
    post_file(writer, as_csv(mast_table()).encode(), station="N/1")
    post_file(writer, as_csv(reference_table()).encode(), station="N/1", holds="reference")
    run_jobs()
    assert '"applied": true' in writer.get("/api/v1/results/N/1").text
