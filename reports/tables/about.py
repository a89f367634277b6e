"""What a set of figures was made from and how, so that it can be reproduced."""

from collections.abc import Mapping

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment
from reports.comparing.standings import Standings, is_stale
from reports.formatting import formats, labels
from reports.sentences import province as province_sentences
from reports.sentences import station as sentences
from reports.sentences.economics import best_match
from reports.tables.base import Cell, Column, Table
from stations.models import Station
from windsite.core.version import __version__

Rows = list[tuple[str, str]]


def method_table(station: Station, assessment: Assessment) -> Table:
    profile, base = assessment.profile, assessment.base_period
    used = (
        (_("Estimator"), labels.ESTIMATORS, assessment.estimator),
        (_("Height law"), labels.HEIGHT_LAWS, assessment.height_law),
        (_("Air density"), labels.DENSITIES, assessment.density_source),
    )
    rows = [
        (_("Station"), f"{station} ({formats.digits(station.code)})"),
        (_("First reading"), formats.day(assessment.first)),
        (_("Last reading"), formats.day(assessment.last)),
        (_("Base period"), labels.base_period(base)),
        (_("Anemometer"), labels.at_anemometer(_("%(height)s m"), assessment)),
        *_settings(profile),
        *((name, str(names[key])) for name, names, key in used if key),
        (_("Version of the station's data"), formats.plain(_version(station))),
    ]
    return _table(_("Data and method"), rows)


def about_station(station: Station, assessment: Assessment, trial: str = "") -> Table:
    """Make a workbook's first sheet. `trial` says what a reader has tried."""
    findings = (
        sentences.advice,
        sentences.verdict,
        sentences.base_period,
        sentences.certainty,
        best_match,
        sentences.feasibility,
        sentences.screening,
        sentences.beside_recommended,
    )
    rows = [
        *((_("Verdict"), text) for say in findings if (text := say(assessment))),
        *((_("Caveat"), formats.format_message(caveat)) for caveat in assessment.caveats),
        *_warnings(is_stale(station)),
    ]
    if trial:
        scope = _("Only the sheets that repeat this follow the trial. The rest are as usual.")
        rows.insert(0, (_("Caveat"), f"{trial} {scope}"))
    method = method_table(station, assessment)
    return Table(str(station), method.columns, [*rows, *method.rows])


def about_province(standings: Standings) -> Table:
    rows = [
        *((_("Verdict"), text) for text in province_answer(standings)),
        *_warnings(any(each.stale for each in standings.stations)),
        *_settings(standings.profile),
    ]
    return _table(str(standings.province), rows)


def about_comparison(compared: Mapping[Cell, Assessment]) -> Table:
    """Give each station's verdict, its marks and its caveats in full."""
    rows: Rows = []
    for link, each in compared.items():
        name = str(link.value)
        said = (
            say(each) for say in (sentences.verdict, sentences.base_period, sentences.certainty)
        )
        rows.append((name, " ".join(filter(None, said))))
        doubts = [link.remark, *map(formats.format_message, each.caveats)]
        rows += [(": ".join([_("Caveat"), name]), doubt) for doubt in doubts if doubt]
    profile = next(iter(compared.values())).profile
    return _table(_("Compare stations"), [*rows, *_warnings(stale=False), *_settings(profile)])


def province_answer(standings: Standings) -> list[str]:
    ready = {each.name: each.verdict for each in standings.stations if not each.waiting}
    if standings.stations and not ready:
        return [_("The figures are being computed.")]
    return province_sentences.answer(ready, standings.profile, standings.matches, standings.closed)


def _version(station: Station) -> int:
    return station.result.version if hasattr(station, "result") else station.version


def _settings(profile: Profile) -> Rows:
    speeds = {"low": formats.plain(profile.cut_in), "high": formats.plain(profile.cut_out)}
    return [
        (_("Profile"), labels.profile(profile.key)),
        (_("Height"), _("%(height)s m") % {"height": formats.plain(profile.assessment_height)}),
        (_("Calm"), str(labels.CALMS[profile.calms])),
        (_("Cut-in and cut-out"), _("%(low)s to %(high)s m/s") % speeds),
        (_("Windsite"), __version__),
    ]


def _warnings(stale: bool) -> Rows:
    texts = [
        _("Data or settings have changed since these figures were made.") if stale else "",
        render_to_string("site/synthetic.html").strip() if settings.WINDSITE_DEMO else "",
    ]
    return [(_("Caveat"), text) for text in texts if text]


def _table(title: str, rows: Rows) -> Table:
    return Table(title, [Column(_("Item")), Column(_("Value"))], rows)
