from typing import Any

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

WRONG_CREDIT = (
    "windpowerlib 0.2.2, © oemof developer group, MIT licence; from the OpenEnergy Database"
)
RIGHT_CREDIT = "OpenEnergy Database, wind turbine library, © Reiner Lemoine Institut, ODbL 1.0; by way of windpowerlib 0.2.2"


def credit_curves(apps: Any, editor: Any) -> None:
    turbines = apps.get_model("analysis", "Turbine").objects.using(editor.connection.alias)
    turbines.filter(source=WRONG_CREDIT).update(source=RIGHT_CREDIT)


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0003_economics"),
        ("stations", "0005_height_confirmed"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="result",
            name="reported_until",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="step",
            name="decisive",
            field=models.BooleanField(
                default=False, editable=False, verbose_name="would change the verdict"
            ),
        ),
        migrations.AddField(
            model_name="turbineyield",
            name="sheltered",
            field=models.BooleanField(default=False, verbose_name="above a sheltered anemometer"),
        ),
        migrations.CreateModel(
            name="BasePeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "decided_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="decided at"),
                ),
                (
                    "first",
                    models.DateField(editable=False, null=True, verbose_name="first reading"),
                ),
                ("last", models.DateField(editable=False, null=True, verbose_name="last reading")),
                (
                    "power_density",
                    models.FloatField(
                        editable=False, null=True, verbose_name="power density (W/m²)"
                    ),
                ),
                (
                    "whole_record",
                    models.FloatField(
                        editable=False, null=True, verbose_name="of the whole record (W/m²)"
                    ),
                ),
                (
                    "decisive",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="would change the verdict"
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("rule", "keep to the recent years that agree"),
                            ("whole", "the whole record is sound"),
                            ("fixed", "use the months below"),
                        ],
                        max_length=10,
                        verbose_name="decision",
                    ),
                ),
                (
                    "first_month",
                    models.CharField(
                        blank=True,
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])\\Z",
                                "Give a Gregorian year and month, such as 2008-12.",
                            )
                        ],
                        verbose_name="first month",
                    ),
                ),
                (
                    "last_month",
                    models.CharField(
                        blank=True,
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])\\Z",
                                "Give a Gregorian year and month, such as 2008-12.",
                            )
                        ],
                        verbose_name="last month",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="decided by",
                    ),
                ),
                (
                    "station",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="base_period",
                        to="stations.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "base period",
                "verbose_name_plural": "base periods",
                "ordering": ["station"],
                "default_permissions": ["view", "change"],
            },
        ),
        migrations.RunPython(credit_curves, migrations.RunPython.noop),
    ]
