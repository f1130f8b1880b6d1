"""Short visits that are no interview, such as an invitation: whom to ask, and what came back.

They have tables of their own, so that nothing that reads assignments or reports can take one for
an interview.
"""

import secrets

from django.db import models
from django.utils.translation import gettext_lazy as _

from surveyplan.models.fieldwork import Assignment, Report
from surveyplan.models.studies import NAME_LENGTH, Enumerator, Person, Study


class VisitForm(models.Model):
    """What is asked. `questionnaire` has the shape of a study's, and asks for no names."""

    class Kind(models.TextChoices):
        INVITATION = "invitation", _("Invitation")
        FOLLOW_UP = "follow_up", _("Follow-up")

    study = models.ForeignKey(Study, models.CASCADE, related_name="visit_forms")
    kind = models.CharField(max_length=16, choices=Kind)
    title = models.CharField(max_length=NAME_LENGTH)
    questionnaire = models.JSONField()
    # Rises with each change of wording, as ODK Collect needs.
    version = models.PositiveIntegerField(default=1)

    def __str__(self) -> str:
        return self.title


class VisitOutcome(models.TextChoices):
    COMPLETE = "complete", _("Answered")
    REFUSED = "refused", _("Refused")
    ABSENT = "absent", _("Absent")
    NOT_FOUND = "not_found", _("Not found")
    MOVED_OR_DIED = "moved_or_died", _("Moved or died")


class Visit(models.Model):
    """A person to be asked a form, and by whom. Its state follows from its reports."""

    Status = Assignment.Status

    study = models.ForeignKey(Study, models.CASCADE, related_name="visits", db_index=False)
    form = models.ForeignKey(VisitForm, models.CASCADE, related_name="visits")
    person = models.ForeignKey(Person, models.CASCADE, related_name="visits")
    enumerator = models.ForeignKey(
        Enumerator, models.RESTRICT, null=True, blank=True, related_name="visits"
    )
    # Those who held it before. They may have been offline since, so their report still counts.
    former_enumerators = models.JSONField(default=list, blank=True)
    status = models.CharField(max_length=16, choices=Status, default=Status.OPEN)
    absences = models.PositiveSmallIntegerField(default=0)
    # As an assignment has them.
    absent_at = models.DateTimeField(null=True, blank=True)
    come_back = models.CharField(max_length=40, blank=True)
    note = models.TextField(blank=True)
    delivered = models.BooleanField(default=False)
    # The report that counts.
    report = models.ForeignKey(
        "VisitReport", models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        indexes = [models.Index(fields=["study", "status"])]

    def __str__(self) -> str:
        return f"{self.status} visit"


class VisitReport(models.Model):
    """One visit, as it was sent. The log only grows; withdrawal of consent alone empties a row."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="visit_reports", db_index=False)
    visit = models.ForeignKey(Visit, models.CASCADE, related_name="reports")
    uuid = models.UUIDField()
    digest = models.CharField(max_length=64)
    payload = models.JSONField()
    enumerator = models.ForeignKey(
        Enumerator, models.RESTRICT, null=True, blank=True, related_name="visit_reports"
    )
    source = models.CharField(max_length=8, choices=Report.Source, default=Report.Source.API)
    received_at = models.DateTimeField(auto_now_add=True)

    outcome = models.CharField(max_length=16, choices=VisitOutcome, blank=True)
    # The payload's sound answers, by question id.
    values = models.JSONField(default=dict, blank=True)
    erased = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "uuid", "digest"], name="one_copy_a_visit_report"
            )
        ]

    def __str__(self) -> str:
        return str(self.uuid)

    def empty(self) -> None:
        """Leave only that there was a visit, so that a retry is still known as one."""
        self.payload, self.values, self.outcome, self.erased = {}, {}, "", True
        # A digest would confirm a guess at the answers.
        self.digest = secrets.token_hex(32)
