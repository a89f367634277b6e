"""What the commands that assess files and store nothing have in common."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from analysis.wind.inputs import SITE_LIMITS
from analysis.wind.results import Assessment
from stations.readers.options import between
from windsite.core.command import WindsiteCommand

SITE_ARGUMENTS = {
    "height": ("M", "of the verdict (default: the profile's)"),
    "elevation": ("M", "for the air's density"),
    "roughness": ("Z0", "in m, for the log law"),
    "shear": ("ALPHA", "the power law's exponent"),
    "latitude": ("DEGREES", "for the wind atlas, or to choose from a reference's grid"),
    "longitude": ("DEGREES", "to choose from a reference's grid"),
}


class FileCommand(WindsiteCommand):
    needs_database = False

    def add_shared_arguments(self, parser: ArgumentParser, *of_site: str) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        add = parser.add_argument_group("site").add_argument
        for name in ("height", "elevation", "latitude", *of_site):
            metavar, about = SITE_ARGUMENTS[name]
            add(f"--{name}", type=between(*SITE_LIMITS[name]), metavar=metavar, help=about)
        self.add_output_arguments(parser)

    def add_output_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_mutually_exclusive_group().add_argument
        add("--json", action="store_true", help="print every result as JSON")
        add("--pdf", type=Path, metavar="FILE", help="write a report")
        languages = list(dict(settings.LANGUAGES))
        parser.add_argument("--lang", choices=languages, default="en", help="of the report")

    def write_pdf(self, assessments: dict[str, Assessment], options: dict[str, Any]) -> None:
        from reports.publishing.assessment import standalone_pdf  # slow to import

        options["pdf"].write_bytes(standalone_pdf(assessments, options["lang"]))
        self.stdout.write(f"Wrote {options['pdf']}")
