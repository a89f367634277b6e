import json
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich.console import Console, Group
from rich.progress import Progress

from analysis.downscaling.inputs import read_predictors, read_wind
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.methods import Run
from analysis.downscaling.study import Runs, check_runs, downscale
from analysis.files import HEIGHT_ASSUMED
from analysis.outlook import arguments
from analysis.outlook.arguments import read_observed
from analysis.outlook.printing import outlook_text
from analysis.outlook.runs import to_json
from analysis.wind.inputs import Site
from analysis.wind.profiles import PROFILES
from stations.readers.options import reading_options
from windsite.core.command import WindsiteCommand
from windsite.core.messages import message, naming


class Command(WindsiteCommand):
    help = "Downscale a climate model's runs to a station, on files alone. Nothing is stored."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        settings = arguments.settings_of(options)
        check_runs(
            bool(options["predictors"]), bool(options["historical"]), len(options["scenario"])
        )
        position = (options["latitude"], options["longitude"])
        described = ClimateFileOptions(
            position=None if None in position else position, date_order=options["date_order"]
        )
        start = options["observed_start"] or options["start"]
        observed = read_observed(
            options["observed"], reading_options(options), replace(described, start=start)
        )
        runs = _read_runs(options, replace(described, leave_out=options["observed"]))
        height = options["anemometer_height"] or observed.height or Site.anemometer_height
        site = Site(height, options["elevation"], options["latitude"])

        errors = Console(stderr=True)
        with Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
            task = bar.add_task("Downscaling", total=1)
            outlook = downscale(
                observed.measurements,
                runs,
                settings,
                site,
                PROFILES[options["profile"]],
                progress=lambda share: bar.update(task, completed=share),
            )
        is_stated = options["anemometer_height"] or observed.height
        outlook.notes += observed.notes + ([] if is_stated else [HEIGHT_ASSUMED])
        if rejected := observed.rows.rejected:
            outlook.notes.append(
                message(
                    "%(count)d rows of the observations were rejected. `windsite assess` says why.",
                    count=rejected,
                )
            )

        if options["json"]:
            texts = {name: list(map(str, getattr(outlook, name))) for name in ("caveats", "notes")}
            self.stdout.write(json.dumps(to_json(outlook) | texts, indent=2, ensure_ascii=False))
            return
        console = Console()
        with console.capture() as captured:
            console.print(Group(*outlook_text(outlook)))
        self.stdout.write(captured.get())


def _read_runs(options: dict[str, Any], described: ClimateFileOptions) -> Runs:
    def read(path: Path, name: str = "", **stated: Any) -> Run:
        # BOX.zip/CanESM2_rcp45_2006_2100 is one set of those in a zip.
        archive = next((parent for parent in path.parents if parent.is_file()), None)
        part = path.relative_to(archive).as_posix() if archive else ""
        reader = read_predictors if options["predictors"] else read_wind
        with naming(path):
            days = reader(archive or path, replace(described, part=part, **stated))
        return Run(name or (path.stem if path.is_file() else path.absolute().name), days)

    model = {"calendar": options["model_calendar"], "variable": options["variable"]}
    reanalysis = historical = None
    if path := options["predictors"]:
        reanalysis = read(path, start=options["start"], calendar=options["calendar"])
    if path := options["historical"]:
        start, usual = options["historical_start"], options["start"]
        historical = read(path, start=start, usual_start=usual, **model)
    scenarios = []
    for given in options["scenario"]:
        name, _, path = ("", "", given) if Path(given).exists() else given.partition("=")
        scenarios.append(
            read(
                Path(path or given), name if path else "", start=options["scenario_start"], **model
            )
        )
    return Runs(reanalysis, historical, scenarios)
