"""The turbine that a person names: one of the catalogue's, or a curve's file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis.turbines.catalogue import built_in
from analysis.turbines.reading import read_curve
from analysis.wind.power_curves import PowerCurve
from stations.readers.files.text import excerpt, name_key
from windsite.core.messages import Refusal, naming


def chosen_turbine(
    name_or_file: str | Path,
    hub_height: float | None = None,
    rotor_diameter: float | None = None,
    cut_out: float | None = None,
) -> PowerCurve:
    """Return the turbine of a file, or of a name. The figures, in m and m/s, replace its own."""
    figures = {"hub_height": hub_height, "rotor_diameter": rotor_diameter, "cut_out": cut_out}
    given: dict[str, Any] = {name: value for name, value in figures.items() if value is not None}
    if (path := Path(name_or_file)).is_file():
        with naming(path):
            return _from_file(path, given)
    if curve := turbine_named(str(name_or_file), built_in()):
        return replace(curve, **given)
    raise Refusal(
        "“%(name)s” is neither a file nor the name of one turbine. Give a curve's file, or one of: "
        "%(known)s.",
        name=excerpt(str(name_or_file)),
        known=", ".join(curve.name for curve in built_in()),
    )


def turbine_named(name: str, curves: Sequence[PowerCurve]) -> PowerCurve | None:
    """Return the first curve of this name, or the only one whose name holds it, such as V112."""
    key = name_key(name)
    same = [curve for curve in curves if name_key(curve.name) == key]
    similar = [curve for curve in curves if len(key) > 2 and key in name_key(curve.name)]
    return same[0] if same else similar[0] if len(similar) == 1 else None


def _from_file(path: Path, given: dict[str, Any]) -> PowerCurve:
    draft = read_curve(path)
    fields = vars(draft) | given
    needed = {name: f"--{name.replace('_', '-')}" for name in ("hub_height", "cut_out")}
    if missing := [flag for name, flag in needed.items() if fields[name] is None]:
        raise Refusal(
            "The curve does not describe the whole turbine. Give %(flags)s.",
            flags=", ".join(missing),
        )
    fields["name"] = draft.name or path.name.split(".")[0]
    fields["rated_power"] = draft.rated_power or max(draft.power)
    return PowerCurve(**fields)
