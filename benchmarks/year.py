"""A year of an installation's life, with the clock moved on and three faults along the way."""

from collections import Counter
from datetime import date

from benchmarks import measure, synthetic
from benchmarks.installation import scratch

STATIONS = 20
CRASH_IN = 8  # the month in which the worker dies, in the middle of an issue


def year() -> None:
    first = date(date.today().year + 1, 1, 1)
    with scratch() as site:
        listed = synthetic.write_station_list(site.folder / "list.csv", range(STATIONS))
        site.command("load_stations", listed)
        site.call("year.prepare", first, STATIONS)
        site.call("year.live", first, STATIONS, CRASH_IN)
        site.call("year.live", first.replace(month=CRASH_IN, day=5), STATIONS, None)
        found = site.call("year.outcome", first.replace(month=12, day=31))

    issues, letters = Counter(found["issues"]), Counter(found["letters"])
    counts = ", ".join(map(str, issues.values()))
    measure.figure(
        "Issues of each province and of the country", counts, "12", set(issues.values()) == {12}
    )
    once = len(letters) == letters.total() == issues.total()
    measure.figure("Letters to subscribers", str(letters.total()), "one an issue", once)
    measure.figure("Letters to the administrator", str(found["alerts"]))
    measure.figure("Days with a fault on the operations page", str(found["bad_days"]))
    measure.figure(
        "The page at the end", found["page"], "All is well", found["page"] == "All is well"
    )
    measure.figure("Readings and uploads", f"{found['readings']:,} and {found['uploads']:,}")
    measure.figure("Assessments on a day with no issue", str(found["assessments"]), str(STATIONS))
    for name, sizes in found["disk"].items():
        measure.figure(f"{name}, at each quarter's end", ", ".join(f"{s:,.1f}" for s in sizes))
