"""Lesser results, which the report gives in a sentence where the site has a table."""

from datetime import date

from django.utils.translation import gettext as _

from analysis.wind.results import Assessment
from reports.formatting import formats, labels
from reports.formatting.formats import day, listed, number, percent, plain

SILENT_DAYS = 90


def speeds(assessment: Assessment) -> str:
    description, parts = assessment.description, []
    if (rose := description.rose) and any(rose.shares):
        if rose.second_prevailing is not None:
            second = {"direction": labels.compass(rose.second_prevailing)}
            parts.append(_("The second prevailing direction is %(direction)s.") % second)
        ends = {
            "strongest": labels.compass(rose.strongest),
            "weakest": labels.compass(rose.weakest),
        }
        parts.append(
            _("Winds from the %(strongest)s are the fastest, and from the %(weakest)s the slowest.")
            % ends
        )
    if description.percentiles:
        text = _("The 50th, 75th and 90th percentiles of speed are %(speeds)s m/s.")
        parts.append(text % _speeds(description.percentiles))
    if description.daytime_percentiles:
        parts.append(_("By day they are %(speeds)s.") % _speeds(description.daytime_percentiles))
    share = assessment.observed.windy_share_above_cut_in
    if share is not None and assessment.profile.calms == "left_out":
        values = {"share": percent(share), "cut_in": plain(assessment.profile.cut_in)}
        parts.append(_("Of the windy readings, %(share)s reach %(cut_in)s m/s.") % values)
    return " ".join(parts)


def _speeds(percentiles: dict[str, float]) -> dict[str, str]:
    return {"speeds": listed([number(speed, 1) for speed in sorted(percentiles.values())])}


def uncertainty(assessment: Assessment) -> str:
    if not (spread := assessment.uncertainty):
        return ""
    if spread.record_length:
        text = _(
            "The long-term mean speed at %(height)s m is uncertain by %(total)s (one standard "
            "deviation): %(measurement)s from measurement, %(law)s from the height law, %(length)s "
            "from the record's length and %(years)s from the swing between years."
        )
    else:
        text = _(
            "The coming years' mean speed at %(height)s m is uncertain by %(total)s (one standard "
            "deviation): %(measurement)s from measurement, %(law)s from the height law and "
            "%(years)s from the way that the station's level wanders."
        )
    return text % {
        "height": plain(assessment.profile.assessment_height),
        "total": percent(spread.total, 1),
        "measurement": percent(spread.measurement, 1),
        "law": percent(spread.height, 1),
        "length": percent(spread.record_length, 1),
        "years": percent(spread.year_to_year, 1),
    }


def checks(assessment: Assessment) -> str:
    counts = [
        f"{labels.CHECKS.get(check, check)} ({number(count)})"
        for check, count in sorted(assessment.quality.by_check.items())
    ]
    return _("Flags raised: %(counts)s.") % {"counts": listed(counts)} if counts else ""


def air(assessment: Assessment) -> str:
    whole = assessment.whole
    if not (assessment.verdict and whole and assessment.density_source):
        return ""
    return _(
        "The air density is %(density)s kg/m³ (%(source)s). At the anemometer the wind holds "
        "%(power)s W/m² at that density."
    ) % {
        "density": number(whole.air_density, 3),
        "source": labels.DENSITIES[assessment.density_source],
        "power": formats.power(whole.power_density, assessment.profile),
    }


def silence(assessment: Assessment, month: date | None) -> list[str]:
    """A caveat for a record that stops well before the month reported on."""
    last, end = assessment.last, assessment.profile.end
    if not (month and last) or (min(month, end or month) - last.date()).days < SILENT_DAYS:
        return []
    text = _("The record stops on %(day)s, so it shows no later change.")
    return [text % {"day": day(last)}]
