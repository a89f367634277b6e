"""A mast from its files to its long-term figures, each time in a process of its own."""

import gzip
import sys
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import measure
from benchmarks.installation import scratch

DEMO_FILES = ("demo_data", "demo_cleaning_file", "MERRA-2_NE_2000-01-01_2017-06-30")
OURS = (sys.executable, "-m", "benchmarks.masts")


def demo(folder: Path, brightwind_python: str) -> None:
    with TemporaryDirectory() as temporary:
        files = [Path(temporary, f"{name}.csv") for name in DEMO_FILES]
        for file in files:
            file.write_bytes(gzip.decompress((folder / f"{file.name}.gz").read_bytes()))
        script = Path(__file__).with_name("with_brightwind.py")
        theirs, their_slope = measure.medians(brightwind_python, script, *files)
        ours, slope, peak_mb = measure.medians(*OURS, *files)
    assert abs(slope / their_slope - 1) < 0.005
    work = "Reading, cleaning, shear and correction of the demo mast, CPU"
    measure.as_long(work, ours, theirs, "brightwind", 0.25)
    measure.memory("the demo mast", peak_mb, 500)


def growth() -> None:
    from windsite.synthetic import draw_mast, draw_reference

    reference, times = draw_reference(2000, date(2020, 12, 31), seed=1), []
    with TemporaryDirectory() as temporary:
        files = mast, log, model = [Path(temporary, f"{name}.csv") for name in DEMO_FILES]
        log.write_text("Sensor,Start,Stop\nAll,2020-06-01,2020-06-02\n")
        reference.to_csv(model, index=False)
        for days in (600, 6000):
            draw_mast(reference, days, seed=2).to_csv(mast, index=False)
            times.append(measure.medians(*OURS, *files)[0])
    measure.as_long("The same for 864,000 rows, CPU", times[1], times[0], "a tenth of them", 12)


def cleaning_page() -> None:
    from windsite.synthetic import draw_mast, draw_reference

    reference, times = draw_reference(2000, date(2020, 12, 31), seed=1), []
    for days in (695, 6950):
        with scratch() as site:
            (site.folder / "list.csv").write_text("code,name,latitude,longitude\nM1,Mast,31,61\n")
            draw_mast(reference, days, seed=2).to_csv(site.folder / "mast.csv", index=False)
            site.command("load_stations", "list.csv")
            site.command("ingest", "mast.csv", "--station", "M1")
            times.append(site.call("masts.cleaning_page"))
    work = "The cleaning page of a million rows, with its chart and Task 43 file, CPU"
    measure.as_long(work, times[1], times[0], "a tenth of them", 2)
    measure.memory("that page", site.peak_mb, 400)


def _work(mast: str, log: str, node: str) -> None:
    from analysis.mast_files import read_mast, read_reference
    from analysis.masts.survey import survey
    from analysis.wind.pipeline import assess
    from stations.readers.masts.cleaning_log import read_log

    started = time.process_time()
    files = read_mast([mast])
    surveyed = survey(files.logged, files.description, read_log(Path(log)))
    long_term = assess(surveyed, reference=read_reference([node], None)).long_term
    assert long_term and long_term.applied
    # Not `getrusage`, whose peak starts from the parent's size.
    peak_kb = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    print(time.process_time() - started, long_term.lines[0].slope, int(peak_kb) * 1024 / 1e6)


if __name__ == "__main__":
    _work(*sys.argv[1:])
