from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0004_base_period"),
    ]

    operations = [
        migrations.AddField(
            model_name="resultdetails",
            name="departures",
            field=models.JSONField(default=dict),
        ),
    ]
