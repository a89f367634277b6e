"""Numbers and dates as the active language writes them."""

from datetime import datetime

from django.utils.translation import gettext

from analysis.economics.assumptions import HOPELESS, MARGINAL, PROMISING
from analysis.wind.profiles import RECOMMENDED, Profile, places_off
from stations.sensors import OPEN_END
from windsite.core.formats import (  # noqa: F401 - the admin needs these too, so they live there
    ABSENT,
    LEFT_TO_RIGHT,
    day,
    digits,
    format_message,
    is_number,
    is_persian,
    moment,
    month_year,
    number,
    plain,
    written,
)

LARGEST = 10_000_000


def signed(value: float | None, places: int = 0) -> str:
    if is_number(value) and not round(value or 0, int(places)):
        return number(0, places)
    return written(value, f"+,.{places}f")


def percent(share: float | None, places: int = 0) -> str:
    return written(100 * (share or 0) if is_number(share) else None, f"z,.{places}f", "%")


def signed_percent(share: float | None, places: int = 0) -> str:
    if not is_number(share):
        return ABSENT
    return signed(100 * (share or 0), places) + ("٪" if is_persian() else "%")


def power(value: float | None, profile: Profile = RECOMMENDED) -> str:
    """Whole, unless that would round it onto a class limit."""
    return _short_of(value, profile.class_limits)


def hours(value: float | None, profile: Profile = RECOMMENDED) -> str:
    return _short_of(value, (profile.feasible_hours,))


def power_span(low: float | None, high: float | None, profile: Profile = RECOMMENDED) -> str:
    """Format a range of power densities. With no `high`, the range has no upper end."""
    if high is None:
        return gettext("%(low)s or more") % {"low": power(low, profile)}
    return gettext("%(low)s to %(high)s") % {
        "low": power(low, profile),
        "high": power(high, profile),
    }


def capacity_factor(share: float | None, sign: bool = True) -> str:
    """Format a capacity factor in whole per cent, unless that would round it onto a limit."""
    if share is None or not is_number(share):
        return ABSENT
    limits = [round(100 * limit) for limit in (HOPELESS, MARGINAL, PROMISING)]
    places = places_off(100 * share, limits)
    return percent(share, places) if sign else number(100 * share, places)


def chance(probability: float | None) -> str:
    """A probability, which is never rounded to a certainty."""
    if probability is None or not is_number(probability):
        return ABSENT
    if probability < 0.01:
        return gettext("under %(share)s") % {"share": percent(0.01)}
    if probability > 0.99:
        return gettext("over %(share)s") % {"share": percent(0.99)}
    return percent(probability)


def _short_of(value: float | None, limits: tuple[float, ...]) -> str:
    return number(value, places_off(value or 0, limits)) if is_number(value) else ABSENT


def large(value: float | None) -> str:
    """Format a statistic with no upper bound, whose column must keep its width."""
    if is_number(value) and (value or 0) >= LARGEST:
        return isolated(f"> {number(LARGEST)}")
    return number(value)


def energy(value: float | None) -> str:
    """Format an energy, with a decimal for the yield of a small turbine."""
    return number(value, 1 if is_number(value) and (value or 0) < 100 else 0)


def span(low: float | None, high: float | None, places: int = 0) -> str:
    if not (is_number(low) and is_number(high)):
        return ABSENT
    return gettext("%(low)s to %(high)s") % {
        "low": number(low, places),
        "high": number(high, places),
    }


def per_decade(per_year: float | None) -> float | None:
    return 10 * (per_year or 0) if is_number(per_year) else None


def isolated(name: object) -> str:
    """A Latin name or code, which must keep its own order within Persian text."""
    return f"{LEFT_TO_RIGHT}{name}{LEFT_TO_RIGHT}" if is_persian() else str(name)


def p_value(value: float | None) -> str:
    if value is not None and is_number(value) and value < 0.001:
        return isolated(f"< {number(0.001, 3)}")
    return number(value, 3)


def clock(time: float | None) -> str:
    """3.5 is 03:30."""
    if time is None or not is_number(time):
        return ABSENT
    hour, minute = divmod(round(time * 60) % (24 * 60), 60)
    return digits(f"{hour:02}:{minute:02}")


def stamp(at: datetime) -> str:
    """Format a time for a form or an address, in any language."""
    return f"{at:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def logger_time(text: str) -> str:
    """A `stamp`, in the reader's calendar."""
    at = datetime.fromisoformat(text)
    return ABSENT if at >= OPEN_END else f"{day(at)}{comma()}{digits(f'{at:%H:%M}')}"


def comma() -> str:
    return "، " if is_persian() else ", "


def listed(words: list[str]) -> str:
    """ "Zabol, Zahak and Khash"."""
    if len(words) < 2:
        return "".join(words)
    return gettext("%(most)s and %(last)s") % {"most": comma().join(words[:-1]), "last": words[-1]}
