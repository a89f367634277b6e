import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="DirectionStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "last_month_before",
                    models.CharField(
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])\\Z",
                                "Give a Gregorian year and month, such as 2008-12.",
                            )
                        ],
                        verbose_name="last month before the change",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "decided_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="decided at"),
                ),
                (
                    "degrees",
                    models.IntegerField(
                        help_text="Of the later directions against the earlier. Clockwise is positive.",
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="turn (degrees)",
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("earlier", "correct the earlier directions"),
                            ("later", "correct the later directions"),
                            ("dismissed", "dismissed: it is real weather"),
                        ],
                        max_length=10,
                        verbose_name="decision",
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
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="direction_steps",
                        to="stations.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "turn of a vane",
                "verbose_name_plural": "turns of vanes",
                "ordering": ["station", "last_month_before"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("station", "last_month_before"), name="direction_step_month"
                    )
                ],
            },
        ),
    ]
