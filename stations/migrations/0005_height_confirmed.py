from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0004_masts"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="height_confirmed",
            field=models.BooleanField(
                default=False,
                help_text="Until this is ticked, a height of 10 m is shown as assumed.",
                verbose_name="the height is known",
            ),
        ),
    ]
