from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("surveyplan", "0001_initial"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="jobpart",
            name="job",
        ),
        migrations.DeleteModel(
            name="JobInput",
        ),
        migrations.DeleteModel(
            name="JobPart",
        ),
    ]
