from analysis.admin import (
    atlas,
    base_periods,
    costs,
    outlook,
    profiles,
    results,
    siting,
    steps,
    turbines,
)
