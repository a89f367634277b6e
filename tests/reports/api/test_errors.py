import pytest


def test_many_bad_readings_get_a_short_answer(writer, station):
    body = {"station": station.code, "unit": "kt", "readings": [{"time": "x", "speed": 1}] * 50_000}
    answer = writer.post("/api/v1/readings", body, content_type="application/json")
    assert (answer.status_code, answer.json()["error_count"]) == (422, 50_000)
    assert len(answer.content) < 10_000
    assert answer.json()["detail"][0]["loc"][-2:] == [0, "time"]


@pytest.mark.parametrize("path", ["/api/v1/nothing", "/api/v1/", "/api/v2/stations"])
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_an_unknown_route_answers_in_json(reader, method, path):
    answer = reader.generic(method, path)
    assert (answer.status_code, "no such route" in answer.json()["detail"]) == (404, True)


def test_a_wrong_method_answers_in_json(reader):
    assert reader.delete("/api/v1/stations").json() == {"detail": "This route takes GET."}


def test_a_period_that_runs_backwards_is_refused(reader, station):
    query = {"station": station.code, "from": "2024-02-01", "to": "2024-01-01"}
    answer = reader.get("/api/v1/readings", query)
    assert (answer.status_code, answer.json()["detail"]) == (
        422,
        "The period ends before it starts.",
    )
