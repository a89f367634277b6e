"""What a surveyed mast tells the pipeline, and what it adds to the result."""

from dataclasses import replace

from analysis.masts.survey import Surveyed
from analysis.wind import caveats
from analysis.wind.inputs import Site
from analysis.wind.results import Assessment


def at_mast(site: Site, mast: Surveyed) -> Site:
    """With the top cups' height, and the measured shear in place of any assumed one."""
    height, shear = mast.figures.height or site.anemometer_height, mast.figures.shear
    site = replace(site, anemometer_height=height, speed_uncertainty=mast.uncertainty)
    site = replace(site, height_assumed=site.height_assumed and not mast.figures.height)
    if shear.exponent is None:
        return site
    return replace(site, shear_exponent=shear.exponent, shear_uncertainty=shear.uncertainty)


def with_mast(result: Assessment, mast: Surveyed) -> Assessment:
    """The assessment of the mast's record, with the mast's own figures, notes and doubts."""
    result.mast, result.no_verdict = mast.figures, mast.no_wind or result.no_verdict
    result.notes += mast.notes
    caveats.add(result, "mast", mast.doubts)
    return result
