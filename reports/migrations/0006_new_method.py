from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0005_pdf_later"),
    ]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="new_method",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="reportorder",
            name="method",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
    ]
