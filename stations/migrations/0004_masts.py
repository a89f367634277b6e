import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0003_long_life"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Mast",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "utc_offset",
                    models.FloatField(
                        blank=True,
                        help_text="3.5 for Iran. It applies to every file that states no time zone.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-48),
                            django.core.validators.MaxValueValidator(48),
                        ],
                        verbose_name="hours by which the clock is ahead of UTC",
                    ),
                ),
                (
                    "stamps_at_end",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="a stamp ends its period"
                    ),
                ),
                (
                    "station",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="stations.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "mast's logger",
                "verbose_name_plural": "masts' loggers",
            },
        ),
        migrations.CreateModel(
            name="ReferenceStation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reference",
                    models.ForeignKey(
                        help_text="It takes the place of any reference series that was uploaded.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.station",
                        verbose_name="its long-term reference",
                    ),
                ),
                (
                    "station",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reference_choice",
                        to="stations.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "reference station",
                "verbose_name_plural": "reference stations",
            },
        ),
        migrations.CreateModel(
            name="Sensor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("speed", "anemometer"),
                            ("direction", "vane"),
                            ("temperature", "thermometer"),
                            ("pressure", "barometer"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "height",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(300),
                        ],
                        verbose_name="height (m)",
                    ),
                ),
                (
                    "bearing",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(360),
                        ],
                        verbose_name="boom's bearing (°)",
                    ),
                ),
                (
                    "in_use",
                    models.BooleanField(
                        default=True,
                        help_text="Untick it to leave the sensor out. A deleted one returns with the next file.",
                        verbose_name="in use",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sensors",
                        to="stations.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "sensor",
                "verbose_name_plural": "sensors",
                "ordering": ["station_id", "pk"],
            },
        ),
        migrations.CreateModel(
            name="SensorSetting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField(blank=True, null=True, verbose_name="from")),
                ("end", models.DateTimeField(blank=True, null=True, verbose_name="until")),
                ("mean", models.CharField(max_length=120, verbose_name="column of means")),
                (
                    "std",
                    models.CharField(
                        blank=True, max_length=120, verbose_name="column of deviations"
                    ),
                ),
                (
                    "max",
                    models.CharField(blank=True, max_length=120, verbose_name="column of maxima"),
                ),
                (
                    "logger_slope",
                    models.FloatField(blank=True, null=True, verbose_name="logger's slope"),
                ),
                (
                    "logger_offset",
                    models.FloatField(blank=True, null=True, verbose_name="logger's offset"),
                ),
                (
                    "slope",
                    models.FloatField(blank=True, null=True, verbose_name="certificate's slope"),
                ),
                (
                    "offset",
                    models.FloatField(blank=True, null=True, verbose_name="certificate's offset"),
                ),
                (
                    "sensor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="settings",
                        to="stations.sensor",
                    ),
                ),
            ],
            options={
                "verbose_name": "calibration",
                "verbose_name_plural": "columns and calibrations, by the logger's clock",
                "ordering": [models.OrderBy(models.F("start"), nulls_first=True), "pk"],
            },
        ),
        migrations.CreateModel(
            name="Block",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=9)),
                ("first", models.DateTimeField()),
                ("last", models.DateTimeField()),
                ("zone_assumed", models.BooleanField()),
                ("names", models.JSONField()),
                ("packed", models.BinaryField()),
                ("height", models.FloatField(null=True)),
                ("latitude", models.FloatField(null=True)),
                ("longitude", models.FloatField(null=True)),
                (
                    "station",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="stations.station",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blocks",
                        to="stations.upload",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(fields=["station", "kind", "last"], name="blocks_of_station")
                ],
            },
        ),
        migrations.CreateModel(
            name="CleaningPeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sensor", models.CharField(blank=True, max_length=120)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("reason", models.CharField(blank=True, max_length=120)),
                (
                    "state",
                    models.CharField(
                        choices=[("accepted", "left out"), ("dismissed", "kept")], max_length=9
                    ),
                ),
                ("decided_at", models.DateTimeField(auto_now=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="cleaning",
                        to="stations.station",
                    ),
                ),
            ],
            options={
                "verbose_name": "period of cleaning",
                "ordering": ["start", "sensor"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("station", "sensor", "start", "end"), name="one_period"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="sensor",
            constraint=models.UniqueConstraint(fields=("station", "name"), name="one_sensor"),
        ),
    ]
