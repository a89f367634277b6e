from typing import Any

from django.db import migrations
from django.db.models import Value
from django.db.models.functions import Replace


def follow_pdf_jobs(apps: Any, schema_editor: Any) -> None:
    """Rename the keys that start with the old name of the model `PdfJob`."""
    incidents = apps.get_model("windsite", "Incident").objects.using(schema_editor.connection.alias)
    incidents.update(key=Replace("key", Value("reports.typesetting:"), Value("reports.pdfjob:")))


class Migration(migrations.Migration):
    dependencies = [("windsite", "0002_long_life")]

    operations = [
        migrations.RenameModel("Trouble", "Incident"),
        migrations.RunPython(follow_pdf_jobs, migrations.RunPython.noop),
    ]
