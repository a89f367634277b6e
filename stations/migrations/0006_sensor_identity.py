from typing import Any

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


def attach_periods(apps: Any, schema_editor: Any) -> None:
    """A period named the start of its sensors' names. It becomes one period for each of them."""
    periods, sensors = (apps.get_model("stations", n).objects for n in ("CleaningPeriod", "Sensor"))
    said = periods.exclude(label="").order_by().values_list("station", "label").distinct()
    for station, label in list(said):
        names = {
            one: [name.casefold() for name in (one.name, *(s.mean for s in one.settings.all()))]
            for one in sensors.filter(station=station).prefetch_related("settings")
        }
        exact = [one for one, own in names.items() if label.casefold() in own]
        meant = exact or [
            one for one, own in names.items() if any(n.startswith(label.casefold()) for n in own)
        ]
        rows = periods.filter(station=station, label=label, sensor=None)
        for row in rows.values() if len(meant) > 1 else ():
            for one in meant[1:]:
                copy = periods.create(**row | {"id": None, "sensor_id": one.pk, "label": one.name})
                periods.filter(pk=copy.pk).update(decided_at=row["decided_at"])
        if meant:
            rows.update(sensor=meant[0], label=meant[0].name)


def mark_assumed_units(apps: Any, schema_editor: Any) -> None:
    blocks = apps.get_model("stations", "Block").objects.filter(kind="mast")
    for pk, names, notes in list(blocks.values_list("pk", "names", "upload__notes")):
        if "states no unit of speed" in str(notes):
            blocks.filter(pk=pk).update(unitless=[n for n in names if not {*n} & {*"(["}])
    schema_editor.connection.check_constraints()  # or PostgreSQL cannot go on to index the tables


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0005_height_confirmed"),
    ]

    operations = [
        migrations.CreateModel(
            name="CleaningLog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("checksum", models.CharField(max_length=64)),
                ("imported_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.AlterModelOptions(
            name="cleaningperiod",
            options={"ordering": ["decided_at", "pk"], "verbose_name": "period of cleaning"},
        ),
        migrations.RemoveConstraint(
            model_name="cleaningperiod",
            name="one_period",
        ),
        migrations.AddField(
            model_name="block",
            name="unitless",
            field=models.JSONField(default=list),
        ),
        migrations.RenameField(model_name="cleaningperiod", old_name="sensor", new_name="label"),
        migrations.AddField(
            model_name="mast",
            name="earlier_clocks",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.AddField(
            model_name="mast",
            name="ignored",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.AddField(
            model_name="mast",
            name="is_proposed",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="mast",
            name="least_quality",
            field=models.FloatField(
                default=80.0,
                help_text="A lidar's or sodar's rows of a lower quality or availability are left out.",
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(100),
                ],
                verbose_name="least quality (%)",
            ),
        ),
        migrations.AddField(
            model_name="sensor",
            name="is_proposed",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="sensorsetting",
            name="quality",
            field=models.CharField(blank=True, max_length=120, verbose_name="column of quality"),
        ),
        migrations.AddField(
            model_name="sensorsetting",
            name="unit",
            field=models.CharField(
                blank=True,
                choices=[
                    ("cm/s", "cm/s"),
                    ("mm/s", "mm/s"),
                    ("mph", "mph"),
                    ("knots", "knots"),
                    ("deg_F", "deg_F"),
                    ("K", "K"),
                    ("dbar", "dbar"),
                    ("atm", "atm"),
                    ("mmHg", "mmHg"),
                    ("inHg", "inHg"),
                ],
                max_length=5,
                verbose_name="unit, where a file states none",
            ),
        ),
        migrations.AddField(
            model_name="cleaningperiod",
            name="sensor",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="stations.sensor",
            ),
        ),
        migrations.AlterField(
            model_name="mast",
            name="utc_offset",
            field=models.FloatField(
                blank=True,
                help_text="+03:30 or 3.5 for Iran. It applies to every file that states no time zone.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(-48),
                    django.core.validators.MaxValueValidator(48),
                ],
                verbose_name="hours by which the clock is ahead of UTC",
            ),
        ),
        migrations.AlterField(
            model_name="sensorsetting",
            name="offset",
            field=models.FloatField(
                blank=True,
                help_text="Of a vane, the bearing of its dead band.",
                null=True,
                verbose_name="certificate's offset",
            ),
        ),
        migrations.AddField(
            model_name="cleaninglog",
            name="station",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="cleaning_logs",
                to="stations.station",
            ),
        ),
        migrations.AddField(
            model_name="cleaningperiod",
            name="log",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="periods",
                to="stations.cleaninglog",
            ),
        ),
        migrations.RunPython(attach_periods, migrations.RunPython.noop),
        migrations.RunPython(mark_assumed_units, migrations.RunPython.noop),
    ]
