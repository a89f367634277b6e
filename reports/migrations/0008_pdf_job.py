from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("reports", "0007_replacing_letters")]

    operations = [migrations.RenameModel("Typesetting", "PdfJob")]
