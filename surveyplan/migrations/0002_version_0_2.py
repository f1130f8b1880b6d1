import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveyplan", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Household",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("uuid", models.UUIDField()),
                ("digest", models.CharField(blank=True, max_length=64)),
                ("received_at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="LikelyDuplicate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("same_household", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("listed_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.RemoveField(
            model_name="jobinput",
            name="job",
        ),
        migrations.RemoveField(
            model_name="jobpart",
            name="job",
        ),
        migrations.AddField(
            model_name="person",
            name="removed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="study",
            name="consent_confirmed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="study",
            name="desk_revision",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="study",
            name="listing_questions",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="study",
            name="phone_columns",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="study",
            name="planner_columns",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="study",
            name="practice",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="study",
            name="questions_revision",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="study",
            name="state",
            field=models.CharField(
                choices=[("open", "Open"), ("closed", "Closed"), ("archived", "Archived")],
                default="open",
                max_length=16,
            ),
        ),
        migrations.AddField(
            model_name="token",
            name="last_sync_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddIndex(
            model_name="person",
            index=models.Index(
                condition=models.Q(("report__isnull", False)),
                fields=["study", "site"],
                name="people_visited",
            ),
        ),
        migrations.AddField(
            model_name="household",
            name="enumerator",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="households",
                to="surveyplan.enumerator",
            ),
        ),
        migrations.AddField(
            model_name="household",
            name="study",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="households",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="likelyduplicate",
            name="earlier",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="surveyplan.person",
            ),
        ),
        migrations.AddField(
            model_name="likelyduplicate",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="surveyplan.person",
            ),
        ),
        migrations.AddField(
            model_name="likelyduplicate",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="likely_duplicates",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="listing_sites",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="household",
            name="site",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="households",
                to="surveyplan.site",
            ),
        ),
        migrations.DeleteModel(
            name="JobInput",
        ),
        migrations.DeleteModel(
            name="JobPart",
        ),
        migrations.AddConstraint(
            model_name="site",
            constraint=models.UniqueConstraint(fields=("study", "name"), name="one_site_a_name"),
        ),
        migrations.AddIndex(
            model_name="household",
            index=models.Index(fields=["study", "uuid"], name="surveyplan__study_i_5c5eab_idx"),
        ),
        migrations.AddConstraint(
            model_name="household",
            constraint=models.UniqueConstraint(
                fields=("study", "number"), name="one_household_a_number"
            ),
        ),
    ]
