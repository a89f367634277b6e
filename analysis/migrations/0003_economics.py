from typing import Any

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

NEW_TURBINES = ("Vestas V126-3300", "Enercon E-126-4200", "Enercon E-141-4200")


def extend_catalogue(apps: Any, editor: Any) -> None:
    """Give the built-in turbines their classes, and add the new ones beside them.

    A catalogue with none of the built-in curves is the office's own, and is left alone.
    """
    from analysis.turbines.catalogue import with_sources

    turbines = apps.get_model("analysis", "Turbine").objects.using(editor.connection.alias)
    figures = ("rated_power", "hub_height", "rotor_diameter", "cut_in", "cut_out", "iec_class")
    known, new = 0, {}
    for curve, source in with_sources().items():
        points = [list(point) for point in zip(curve.speeds, curve.power, strict=True)]
        if curve.name in NEW_TURBINES:
            values = {name: getattr(curve, name) for name in figures}
            new[curve.name] = values | {"points": points, "source": source}
        elif turbines.filter(name=curve.name).values_list("points", flat=True).first() == points:
            known += turbines.filter(name=curve.name).update(iec_class=curve.iec_class)
    for name, values in new.items() if known else ():
        turbines.get_or_create(name=name, defaults=values)


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0002_direction_steps"),
        ("stations", "0003_long_life"),
    ]

    operations = [
        migrations.CreateModel(
            name="CostSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, unique=True, verbose_name="name")),
                (
                    "name_fa",
                    models.CharField(blank=True, max_length=60, verbose_name="Persian name"),
                ),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                ("dated", models.DateField(verbose_name="date of the prices")),
                ("source", models.CharField(max_length=200, verbose_name="source")),
                (
                    "indicative",
                    models.BooleanField(
                        default=False,
                        help_text="These are published or assumed figures, and not quotations for a project.",
                        verbose_name="indicative",
                    ),
                ),
                (
                    "is_default",
                    models.BooleanField(
                        default=False,
                        help_text="Use it for every province that has chosen none, in place of any other.",
                        verbose_name="the office's default",
                    ),
                ),
                ("built_in", models.BooleanField(default=False, editable=False)),
                (
                    "rate",
                    models.FloatField(
                        help_text="A real rate if prices and costs do not grow; a nominal one if they do.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="discount rate (%)",
                    ),
                ),
                (
                    "years",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="project's life (years)",
                    ),
                ),
                (
                    "price",
                    models.FloatField(
                        blank=True,
                        help_text="In the first year. With none, the price at which a site would pay is shown.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="price of a MWh",
                    ),
                ),
                (
                    "price_growth",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="growth of the price (% a year)",
                    ),
                ),
                (
                    "cost_growth",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="growth of the running cost (% a year)",
                    ),
                ),
                (
                    "ageing",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="loss of energy by ageing (% a year)",
                    ),
                ),
                (
                    "loan_share",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="loan (% of the capital)",
                    ),
                ),
                (
                    "loan_rate",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="loan's interest (%)",
                    ),
                ),
                (
                    "loan_years",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="loan's term (years)",
                    ),
                ),
                (
                    "tax_rate",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="tax on profit (%)",
                    ),
                ),
                (
                    "depreciation_years",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="depreciation period (years)",
                    ),
                ),
            ],
            options={
                "verbose_name": "set of cost assumptions",
                "verbose_name_plural": "sets of cost assumptions",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="turbine",
            name="highest_temperature",
            field=models.PositiveSmallIntegerField(
                default=40, verbose_name="highest working temperature (°C)"
            ),
        ),
        migrations.AddField(
            model_name="turbine",
            name="iec_class",
            field=models.CharField(
                blank=True,
                choices=[("III", "III"), ("II", "II"), ("I", "I"), ("S", "S")],
                max_length=3,
                verbose_name="IEC class",
            ),
        ),
        migrations.AddField(
            model_name="turbineyield",
            name="hot_hours",
            field=models.FloatField(null=True, verbose_name="hours too hot"),
        ),
        migrations.AddField(
            model_name="turbineyield",
            name="rated_power",
            field=models.FloatField(null=True, verbose_name="rated power (kW)"),
        ),
        migrations.AddField(
            model_name="turbineyield",
            name="site_class",
            field=models.CharField(default="", max_length=3, verbose_name="IEC class of the site"),
        ),
        migrations.AddField(
            model_name="turbineyield",
            name="turbine_class",
            field=models.CharField(default="", max_length=3, verbose_name="IEC class"),
        ),
        migrations.CreateModel(
            name="LaterPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(2),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="from the project's year",
                    ),
                ),
                (
                    "price",
                    models.FloatField(
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="price of a MWh, before any growth",
                    ),
                ),
                (
                    "cost_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="later_prices",
                        to="analysis.costset",
                    ),
                ),
            ],
            options={
                "verbose_name": "later price",
                "verbose_name_plural": "later prices",
                "ordering": ["year"],
            },
        ),
        migrations.CreateModel(
            name="Loss",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, verbose_name="name")),
                (
                    "name_fa",
                    models.CharField(blank=True, max_length=60, verbose_name="Persian name"),
                ),
                (
                    "percent",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="loss (%)",
                    ),
                ),
                (
                    "cost_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="losses",
                        to="analysis.costset",
                    ),
                ),
            ],
            options={
                "verbose_name": "loss",
                "verbose_name_plural": "losses, which multiply",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ProvinceCosts",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "cost_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="choices",
                        to="analysis.costset",
                        verbose_name="set of cost assumptions",
                    ),
                ),
                (
                    "province",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="cost_choice",
                        to="stations.province",
                        verbose_name="province",
                    ),
                ),
            ],
            options={
                "verbose_name": "choice of cost assumptions",
                "verbose_name_plural": "choices of cost assumptions",
            },
        ),
        migrations.CreateModel(
            name="SizeCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "from_power",
                    models.FloatField(
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="turbines from (kW)",
                    ),
                ),
                (
                    "capital",
                    models.FloatField(
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="capital cost of a kW",
                    ),
                ),
                (
                    "running_cost",
                    models.FloatField(
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="running cost of a kW, a year",
                    ),
                ),
                (
                    "cost_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sizes",
                        to="analysis.costset",
                    ),
                ),
            ],
            options={
                "verbose_name": "size of turbine",
                "verbose_name_plural": "costs by size of turbine",
                "ordering": ["from_power"],
            },
        ),
        migrations.RunPython(extend_catalogue, migrations.RunPython.noop),
    ]
