from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0006_new_method"),
    ]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="replaces",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="schedule",
            name="paused_in",
            field=models.DateField(editable=False, null=True),
        ),
    ]
