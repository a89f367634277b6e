"""A short explanation of each term that the pages use."""

from django.utils.translation import gettext_lazy as _

TERMS = {
    "power_density": (
        _("Power density"),
        _(
            "The wind's mean power through one square metre, in W/m². It grows with the cube of "
            "the speed, so it says more about a site than the mean speed does."
        ),
    ),
    "resource_class": (
        _("Resource class"),
        _(
            "Poor, fair, good or great, by the power density at the assessment height. Unless the "
            "profile sets other limits, fair starts at 100 W/m², good at 300 and great above 700."
        ),
    ),
    "mean_speed": (
        _("Mean speed"),
        _(
            "The average wind speed. Above the anemometer it is worked out from a height law, "
            "not measured."
        ),
    ),
    "operating_hours": (
        _("Operating hours"),
        _(
            "The hours a year in which the wind lies between a turbine's cut-in and cut-out "
            "speeds. The turbine turns in these hours, though seldom at full power."
        ),
    ),
    "existence_hours": (
        _("Wind-existence hours"),
        _("The hours a year that are not calm, out of 8,766."),
    ),
    "calm": (
        _("Calm"),
        _(
            "A reading with no measurable wind. Leaving calms out of a figure overstates the "
            "power, most of all where they are common."
        ),
    ),
    "confidence": (
        _("Confidence"),
        _(
            "How sure the coming years' mean speed is: high within 7 per cent, medium within 18, "
            "and low beyond that. It is also low for a provisional record, above a sheltered "
            "anemometer, and where the readings have fallen by half."
        ),
    ),
    "base_period": (
        _("Base period"),
        _(
            "The recent years whose wind agrees. Instruments and surroundings change, so these "
            "years foretell the next better than the whole record does. The verdict, seasons, "
            "roses and yields come from them."
        ),
    ),
    "chance_good": (
        _("Chance of good or better"),
        _("The probability that the true class is good or great, given the uncertainty."),
    ),
    "screening": (
        _("Screening"),
        _(
            "The studies' first test, by class and operating hours alone. It takes no account of "
            "cost, so a site may pass it and still not pay."
        ),
    ),
    "recommendation": (
        _("Recommendation"),
        _(
            "With a tariff, whether the best turbine pays at P90, at P50 alone (marginal) or not "
            "at all. With none, a large turbine's net capacity factor decides: from 25 per cent "
            "the site is worth pursuing, from 20 it is marginal, and under 10 it has too little "
            "wind."
        ),
    ),
    "provisional": (
        _("Provisional"),
        _("The record is shorter than a year, or too many of its readings are missing."),
    ),
    "profile": (
        _("Profile"),
        _(
            "The settings of the method. The recommended profile is for decisions. The others "
            "reproduce published studies, and some of them overstate the power."
        ),
    ),
    "weibull": (
        _("Weibull distribution"),
        _(
            "The curve fitted to the speeds of the windy hours, unless the profile fits calms too. "
            "Its scale parameter c, in m/s, rises with the mean speed. Its shape parameter k is "
            "high for a steady wind and low for a changeable one."
        ),
    ),
    "estimator": (
        _("Estimator"),
        _(
            "A way of finding k and c from the readings. For energy, what matters most is how "
            "little the fit errs in power density."
        ),
    ),
    "goodness_of_fit": (
        _("Goodness of fit"),
        _(
            "Chi-square (χ²), the Kolmogorov–Smirnov distance (KS) and the root-mean-square error "
            "(RMSE) are small for a close fit, and R² is near 1. With many readings χ² rejects "
            "every fit, so it only ranks them."
        ),
    ),
    "percentile": (
        _("Percentile"),
        _("The speed that this share of the readings does not exceed."),
    ),
    "most_probable_speed": (
        _("Most probable speed"),
        _(
            "The peak of the fitted curve. The speed that carries the most energy is higher, and "
            "is the one that a turbine should be suited to."
        ),
    ),
    "energy_density": (
        _("Energy density"),
        _("Power density times the hours of the period, in kWh/m²."),
    ),
    "variation": (
        _("Variation between years"),
        _("The standard deviation of a month's mean speed between years, as a share of its mean."),
    ),
    "rose": (
        _("Wind rose"),
        _(
            "Each petal points to where the wind comes from, and its length is the share of the "
            "time, or of the energy. Calms have no direction and are counted apart."
        ),
    ),
    "height_law": (
        _("Height law"),
        _(
            "The rule that carries speeds from the anemometer up to a turbine's hub. The further "
            "it reaches, the less certain the result."
        ),
    ),
    "air_density": (
        _("Air density"),
        _(
            "Power is proportional to it. The standard is 1.225 kg/m³; at 1,400 m the air is "
            "about an eighth thinner."
        ),
    ),
    "pnl_class": (
        _("PNL class"),
        _(
            "The Pacific Northwest Laboratory's scale of power density, from 1 to 7. It is "
            "defined at 10 and 50 m only."
        ),
    ),
    "duration": (
        _("Speed-duration curve"),
        _("For each speed, the hours a year in which the wind is faster."),
    ),
    "cut_in": (
        _("Cut-in and cut-out"),
        _("The speed at which a turbine starts, and the speed at which it stops for safety."),
    ),
    "capacity_factor": (
        _("Capacity factor"),
        _(
            "A turbine's net energy as a share of what it would give at rated power all year. "
            "Full-load hours are the same figure in hours."
        ),
    ),
    "exceedance": (
        _("P50, P75 and P90"),
        _(
            "The net annual energy, averaged over ten years, that has a 50, 75 or 90 per cent "
            "chance of being reached."
        ),
    ),
    "wakes": (
        _("Wakes"),
        _(
            "A turbine slows the wind behind it, so those downwind make less. The loss depends on "
            "the spacing, and on how the rows face the wind."
        ),
    ),
    "levelised_cost": (
        _("Cost of a MWh"),
        _(
            "The levelised cost: all capital and running costs over all the energy, both "
            "discounted, before any loan and tax. The break-even price is the first year's price "
            "at which the project just pays, with growth, loan and tax allowed for."
        ),
    ),
    "present_value": (
        _("Net present value"),
        _(
            "Every year's cash flow discounted to today, less the capital. A project pays if it is "
            "above zero. The internal rate of return is the discount rate that would make it zero."
        ),
    ),
    "payback": (
        _("Payback"),
        _(
            "The years until the cash flow, plain or discounted, has repaid the outlay. A dash is "
            "never. Debt cover is a year's revenue less its running cost, over its loan payment."
        ),
    ),
    "iec_class": (
        _("IEC class"),
        _(
            "The wind that a turbine is built for. Classes III, II and I stand means at the hub of "
            "7.5, 8.5 and 10 m/s, and 50-year speeds of 37.5, 42.5 and 50 m/s. Class S means a "
            "maker's own values, so it counts here as class III, and so does an unknown class."
        ),
    ),
    "turbulence": (
        _("Turbulence intensity"),
        _(
            "The deviation of the speed within ten minutes, over its mean. The representative "
            "value is exceeded one time in ten, and decides the IEC category: C, B, A or A+."
        ),
    ),
    "long_term": (
        _("Long-term correction"),
        _(
            "A short record is fitted to a long one of the same weather, and the fit gives the "
            "site's wind in all the long one's years. A bare line has too little power, so the "
            "scatter about it is put back."
        ),
    ),
    "mann_kendall": (
        _("Mann–Kendall test"),
        _(
            "Tests whether later years tend to be windier or calmer than earlier ones. S, Z and "
            "tau give the direction and strength; a p below 0.05 is significant. The corrected p "
            "allows for the likeness of successive years."
        ),
    ),
    "sen_slope": (
        _("Sen's slope"),
        _("The size of a trend: the median slope between all pairs of years."),
    ),
    "step": (
        _("Step"),
        _(
            "A sudden, lasting change in the mean speed, often from a new instrument or a move. "
            "It may be real weather, so the recommended profile corrects it only once staff "
            "accept it."
        ),
    ),
    "return_speed": (
        _("Return speed"),
        _(
            "The speed expected once in so many years, from a Gumbel fit to the annual maxima. "
            "Readings miss the peaks between them, so it is a lower bound and not a design load."
        ),
    ),
    "rare_speed": (
        _("Speed of one reading in T"),
        _(
            "What one reading in T exceeds. Some studies call it a return speed, but it comes "
            "far more often than once in T years."
        ),
    ),
    "coverage": (
        _("Coverage"),
        _("The share of the readings expected on the station's schedule that are there."),
    ),
    "flag": (
        _("Flagged reading"),
        _(
            "A reading that a check doubts: impossible, a lone spike, from a stuck sensor or off "
            "the schedule. It stays in the record, and out of the figures unless staff clear it."
        ),
    ),
}
