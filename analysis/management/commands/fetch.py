from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from analysis.recompute import recompute_now, stale_stations
from stations.ingest.directory import Directory
from stations.models.feeds import Feed
from windsite.core import jobs
from windsite.core.command import WindsiteCommand


class Command(WindsiteCommand):
    help = "Fetch the readings that subscribed stations lack from GHCNh, Meteostat or the Mesonet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("stations", nargs="*", metavar="STATION", help="a code or name (default: all)")
        add(
            "--subscribe",
            metavar="ARCHIVE:ID",
            help="first subscribe the station: ghcnh:IRU040829-1, meteostat:40829 or mesonet:OIZB",
        )
        add("--since", type=int, metavar="YEAR", help="the first year of these feeds")

    def handle(self, *args: Any, **options: Any) -> None:
        stations = _stations(options["stations"])
        active = Feed.objects.filter(active=True).order_by("pk")
        feeds = list(active.filter(station__in=stations) if stations else active)
        if options["subscribe"]:
            feeds = [_subscribed(stations, options["subscribe"])]
        if not feeds:
            self.stdout.write(
                "No feed is active. Add one in the admin, or with: "
                "windsite fetch STATION --subscribe ARCHIVE:ID"
            )
        for feed in feeds:
            feed.first_year = options["since"] or feed.first_year
            _save(feed)
        failures = [f"{feed}: {feed.error_text}" for feed in feeds if not self._fetch(feed)]
        unassessed = recompute_now(list(stale_stations())) if feeds else []
        if failures := failures + [f"{job.station}: {job.error_text}" for job in unassessed]:
            raise CommandError("\n".join(failures))

    def _fetch(self, feed: Feed) -> bool:
        while True:
            before = feed.last_upload_id
            jobs.run_now(feed)
            if (upload := feed.last_upload) and upload.pk != before:
                self.stdout.write(f"{upload.name}: {upload.counts.get('stored', 0):,} stored")
            if feed.state != Feed.State.WAITING or feed.error:
                break
        if not feed.error:
            self.stdout.write(f"{feed}: up to date")
        return not feed.error


def _stations(labels: list[str]) -> list[int]:
    directory = Directory()
    by_label = {label: directory.find(label) for label in labels}
    if unknown := [label for label, pk in by_label.items() if pk is None]:
        raise CommandError(f"No single station is called “{unknown[0]}”. Give its code.")
    return list(filter(None, by_label.values()))


def _subscribed(stations: list[int], subscription: str) -> Feed:
    archive, _, identifier = subscription.partition(":")
    if len(stations) != 1 or archive.lower() not in Feed.Archive.values:
        raise CommandError(
            "--subscribe takes one station, and ghcnh:ID, meteostat:ID or mesonet:ID."
        )
    key = {"station_id": stations[0], "archive": archive.lower(), "identifier": identifier.upper()}
    feed = Feed.objects.filter(**key).first() or Feed(**key)
    feed.active = True
    return feed


def _save(feed: Feed) -> None:
    try:
        feed.clean()
    except ValidationError as error:
        raise CommandError(f"{feed}: {' '.join(error.messages)}") from error
    feed.save()
