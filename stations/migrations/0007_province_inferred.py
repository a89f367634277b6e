from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0006_sensor_identity"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="province_inferred",
            field=models.BooleanField(default=False, editable=False),
        ),
    ]
