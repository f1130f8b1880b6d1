import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveyplan", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Campaign",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("seed", models.PositiveBigIntegerField()),
                ("trial", models.JSONField(blank=True, null=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("ended_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="CampaignSeed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("round", models.PositiveSmallIntegerField()),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("recommended", "Recommended seeds"),
                            ("random", "People drawn at random"),
                            ("one_hop", "Contacts of people drawn at random"),
                        ],
                        max_length=16,
                    ),
                ),
                ("trained", models.BooleanField(default=False)),
                ("dropped_out", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="FollowUp",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("sample", "Random sample"),
                            ("records", "The programme’s records"),
                        ],
                        max_length=8,
                    ),
                ),
                ("last_round", models.PositiveSmallIntegerField()),
                ("strata", models.JSONField(default=dict)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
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
            name="Observation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stratum", models.CharField(blank=True, max_length=255)),
                ("values", models.JSONField(blank=True, default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("site", models.CharField(blank=True, max_length=255)),
                ("people", models.PositiveIntegerField()),
                ("weight", models.FloatField()),
                ("offset", models.FloatField()),
                ("initial_nodes", models.PositiveIntegerField(default=0)),
                ("size", models.PositiveIntegerField(default=0)),
                ("upcoming", models.JSONField(blank=True, default=list)),
                ("lists", models.PositiveSmallIntegerField(default=0)),
                ("drawn", models.PositiveIntegerField(blank=True, null=True)),
                ("exhausted", models.BooleanField(default=False)),
                ("stopped", models.BooleanField(default=False)),
                ("version", models.PositiveBigIntegerField(default=0)),
                ("order", models.BinaryField()),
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
        migrations.CreateModel(
            name="Visit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("former_enumerators", models.JSONField(blank=True, default=list)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "To do"),
                            ("done", "Interviewed"),
                            ("no_response", "No response"),
                            ("released", "No longer needed"),
                        ],
                        default="open",
                        max_length=16,
                    ),
                ),
                ("absences", models.PositiveSmallIntegerField(default=0)),
                ("absent_at", models.DateTimeField(blank=True, null=True)),
                ("come_back", models.CharField(blank=True, max_length=40)),
                ("note", models.TextField(blank=True)),
                ("delivered", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="VisitForm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("invitation", "Invitation"), ("follow_up", "Follow-up")],
                        max_length=16,
                    ),
                ),
                ("title", models.CharField(max_length=255)),
                ("questionnaire", models.JSONField()),
                ("version", models.PositiveIntegerField(default=1)),
            ],
        ),
        migrations.CreateModel(
            name="VisitReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField()),
                ("digest", models.CharField(max_length=64)),
                ("payload", models.JSONField()),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("api", "Phone"),
                            ("odk", "ODK Collect"),
                            ("paper", "Paper"),
                            ("import", "Imported file"),
                            ("desk", "Coordinator"),
                        ],
                        default="api",
                        max_length=8,
                    ),
                ),
                ("received_at", models.DateTimeField(auto_now_add=True)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("complete", "Answered"),
                            ("refused", "Refused"),
                            ("absent", "Absent"),
                            ("not_found", "Not found"),
                            ("moved_or_died", "Moved or died"),
                        ],
                        max_length=16,
                    ),
                ),
                ("values", models.JSONField(blank=True, default=dict)),
                ("erased", models.BooleanField(default=False)),
            ],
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
            model_name="analysis",
            name="groups",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="analysis",
            name="model",
            field=models.CharField(default="ic", max_length=16),
        ),
        migrations.AddField(
            model_name="analysis",
            name="p_high",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="analysis",
            name="p_low",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="assignment",
            name="absent_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="assignment",
            name="come_back",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AddField(
            model_name="assignment",
            name="given",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="assignment",
            name="note",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="person",
            name="named_by",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="people_named",
                to="surveyplan.person",
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="removed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="plan",
            name="leads_at_once",
            field=models.PositiveSmallIntegerField(default=3),
        ),
        migrations.AddField(
            model_name="plan",
            name="population",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="plan",
            name="way",
            field=models.CharField(
                choices=[
                    ("rolling", "Rolling"),
                    ("offline", "One visit, offline"),
                    ("two_visits", "Two visits"),
                    ("waves", "Waves across the whole study"),
                ],
                default="waves",
                max_length=16,
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="counted_at",
            field=models.PositiveBigIntegerField(blank=True, null=True),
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
        migrations.AddField(
            model_name="upload",
            name="job",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.job",
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="outcome",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="stored",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="analysis",
            name="p",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="reason",
            field=models.CharField(
                choices=[
                    ("initial", "Drawn at random"),
                    ("replacement", "From the reserve"),
                    ("traced", "Traced"),
                    ("extra", "Extra wave"),
                    ("lead", "The site's next lead"),
                ],
                max_length=16,
            ),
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
            model_name="campaign",
            name="analysis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="campaigns",
                to="surveyplan.analysis",
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="job",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.job",
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="campaigns",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="campaignseed",
            name="campaign",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="seeds",
                to="surveyplan.campaign",
            ),
        ),
        migrations.AddField(
            model_name="campaignseed",
            name="chosen_by",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.job",
            ),
        ),
        migrations.AddField(
            model_name="campaignseed",
            name="replaces",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="replacement",
                to="surveyplan.campaignseed",
            ),
        ),
        migrations.AddField(
            model_name="followup",
            name="campaign",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="follow_ups",
                to="surveyplan.campaign",
            ),
        ),
        migrations.AddField(
            model_name="followup",
            name="job",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.job",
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
            model_name="observation",
            name="follow_up",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="observations",
                to="surveyplan.followup",
            ),
        ),
        migrations.AddField(
            model_name="observation",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="observations",
                to="surveyplan.person",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="holder",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.enumerator",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="plan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="shares",
                to="surveyplan.plan",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="team",
            field=models.ManyToManyField(
                blank=True, related_name="shares", to="surveyplan.enumerator"
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="token",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.token",
            ),
        ),
        migrations.AddField(
            model_name="assignment",
            name="share",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="assignments",
                to="surveyplan.share",
            ),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(
                fields=["share", "status", "enumerator", "absences"],
                name="surveyplan__share_i_9674bb_idx",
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
        migrations.AddField(
            model_name="visit",
            name="enumerator",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="visits",
                to="surveyplan.enumerator",
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="visits",
                to="surveyplan.person",
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="study",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="visits",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="observation",
            name="visit",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="observation",
                to="surveyplan.visit",
            ),
        ),
        migrations.AddField(
            model_name="campaignseed",
            name="visit",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="seed",
                to="surveyplan.visit",
            ),
        ),
        migrations.AddField(
            model_name="visitform",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="visit_forms",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="form",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="visits",
                to="surveyplan.visitform",
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="follow_up_form",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="surveyplan.visitform",
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="invitation_form",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="surveyplan.visitform",
            ),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="enumerator",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="visit_reports",
                to="surveyplan.enumerator",
            ),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="study",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="visit_reports",
                to="surveyplan.study",
            ),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="visit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="reports",
                to="surveyplan.visit",
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="report",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="surveyplan.visitreport",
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
        migrations.AddConstraint(
            model_name="visitreport",
            constraint=models.UniqueConstraint(
                fields=("study", "uuid", "digest"), name="one_copy_a_visit_report"
            ),
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(fields=["study", "status"], name="surveyplan__study_i_497b0f_idx"),
        ),
    ]
