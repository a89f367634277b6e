import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0008_pdf_job"),
        ("stations", "0007_province_inferred"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="report",
            name="one_revision",
        ),
        migrations.RemoveConstraint(
            model_name="reportorder",
            name="one_order",
        ),
        migrations.AddField(
            model_name="office",
            name="calendar",
            field=models.CharField(
                choices=[("gregorian", "Gregorian"), ("jalali", "Jalali")],
                default="gregorian",
                help_text="Reports are issued for its months. A change leaves no day out.",
                max_length=10,
                verbose_name="calendar",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="full",
            field=models.BooleanField(default=False, verbose_name="full assessment"),
        ),
        migrations.AddField(
            model_name="reportorder",
            name="full",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="reportorder",
            name="profile",
            field=models.CharField(blank=True, default="", editable=False, max_length=120),
        ),
        migrations.AddField(
            model_name="reportorder",
            name="study",
            field=models.CharField(blank=True, default="", editable=False, max_length=40),
        ),
        migrations.AlterField(
            model_name="office",
            name="issue_day",
            field=models.PositiveSmallIntegerField(
                default=5,
                help_text="The past month's reports go out on this day of the month (UTC).",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(28),
                ],
                verbose_name="day of issue",
            ),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(
                fields=("province", "month", "language", "profile", "study", "full", "revision"),
                name="one_revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="reportorder",
            constraint=models.UniqueConstraint(
                fields=("province", "month", "scheduled", "study", "profile", "full"),
                name="one_order",
            ),
        ),
    ]
