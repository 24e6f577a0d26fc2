from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("measures", "0005_classes_into_the_log")]

    operations = [migrations.DeleteModel(name="ClassCorrection")]
