from analysis.admin import (
    atlas,
    base_periods,
    costs,
    land,
    outlook,
    profiles,
    results,
    steps,
    turbines,
)
