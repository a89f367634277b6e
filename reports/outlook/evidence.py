"""The tables that show how far a model can be trusted, and what it is."""

from django.utils.translation import gettext as _

from analysis.downscaling.results import Outlook, SubModel, Validation
from reports.formatting import formats, labels
from reports.outlook.sentences import span
from reports.tables import columns
from reports.tables.base import Column, Table, attributes, change, figure, probability


def evidence_tables(outlook: Outlook) -> dict[str, Table]:
    tables = {
        "validation": _scores(outlook),
        "distribution": _distribution(outlook.validation),
        "screening": _screening(outlook),
        "explained": _explained(outlook),
        "coefficients": _coefficients(_("Regression of the speed"), outlook, outlook.models),
        "chances": _coefficients(
            _("Regression of the chance of a windy day"), outlook, outlook.wind_chance_models
        ),
    }
    return {key: table for key, table in tables.items() if table.rows}


def _scores(outlook: Outlook) -> Table:
    daily, monthly = outlook.validation, outlook.validation.monthly
    named = {
        _("Days, model"): daily,
        _("Days, climatology"): daily.climatology,
        _("Monthly means, model"): monthly,
        _("Monthly means, climatology"): monthly and monthly.climatology,
    }
    return Table(
        _("Validation on %(years)s") % {"years": span(outlook.settings.validation)},
        [
            Column(_("Series")),
            figure(_("Values")),
            change(_("Bias"), _("m/s"), 2),
            figure("MAE", _("m/s"), 3),
            figure("MSE", _("m²/s²"), 3),
            figure("RMSE", _("m/s"), 3),
            figure("MAPE", formats.digits("0%")[1:], 1),
            figure(_("Nash–Sutcliffe"), "", 3),
        ],
        [
            [name, *attributes(scores, "n bias mae mse rmse mape nse")]
            for name, scores in named.items()
            if scores
        ],
        _(
            "These years were left out of calibration. Climatology is each calendar month's mean "
            "in the calibration years. Smaller errors are better, and so is a Nash–Sutcliffe "
            "efficiency nearer to 1."
        ),
    )


def _distribution(validation: Validation) -> Table:
    named = {
        _("Observed"): validation.observed,
        _("Simulated"): validation.simulated,
        _("Before correction"): validation.uncorrected,
    }
    levels = sorted(validation.observed.quantiles)
    return Table(
        _("Daily means in the validation years"),
        [
            Column(_("Series")),
            columns.speed(),
            columns.speed(_("Standard deviation")),
            *(columns.speed(formats.percent(level / 100), "percentile") for level in levels),
            figure(_("Mean cube"), _("m³/s³"), 1),
            figure(_("Correlation with the day before"), "", 2),
        ],
        [
            [
                name,
                one.mean,
                one.std,
                *map(one.quantiles.get, levels),
                one.mean_cube,
                one.autocorrelation,
            ]
            for name, one in named.items()
            if one
        ],
    )


def _screening(outlook: Outlook) -> Table:
    uses = {_("speed"): outlook.predictors, _("direction"): outlook.direction_predictors}
    return Table(
        _("Screening of the predictors"),
        [
            Column(_("Predictor")),
            *(change(_("Correlation"), "", 3), probability("p")),
            *(change(_("Partial correlation"), "", 3), probability("p")),
            Column(_("Used for")),
        ],
        [
            [
                *attributes(one, "name r p partial_r partial_p"),
                formats.listed([use for use, names in uses.items() if one.name in names]) or None,
            ]
            for one in outlook.screening
        ],
        _(
            "With the station's daily means in the calibration years. Days resemble their "
            "neighbours, so these p-values overstate the evidence."
        ),
    )


def _explained(outlook: Outlook) -> Table:
    return Table(
        _("Variance that each predictor explains, by month"),
        [Column(_("Predictor")), *columns.months(lambda month: figure(month, "", 2))],
        [[one.name, *one.monthly_r_squared] for one in outlook.screening],
    )


def _coefficients(title: str, outlook: Outlook, models: list[SubModel]) -> Table:
    terms = [_("Intercept"), *outlook.predictors, _("Day before"), _("Standard error"), "R²"]
    return Table(
        title,
        [Column(_("Months")), figure(_("Days")), *(figure(term, "", 3) for term in terms)],
        [
            [
                _months(model.months),
                *(model.days, model.intercept),
                *(model.coefficients[name] for name in outlook.predictors),
                *(model.persistence, model.standard_error, model.r_squared),
            ]
            for model in models
        ],
    )


def _months(months: list[int]) -> str:
    if len(months) == 12:
        return _("Whole year")
    return formats.listed([labels.short_month(month) for month in months])
