"""The plan, the reports that come in under it, and the assignments that follow from both."""

import secrets

from django.db import models

from surveyplan.models.studies import ID_LENGTH, Enumerator, Person, Study


class Plan(models.Model):
    """Fieldwork is open once this exists. Only a top-up changes it, and only by adding work."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="plan")
    initial_nodes = models.PositiveIntegerField()
    rounds = models.PositiveIntegerField()
    probe_probability = models.FloatField()
    cap = models.PositiveIntegerField(null=True, blank=True)
    # Keys the coins and the draw. Only coordinators may see it.
    seed = models.PositiveBigIntegerField()
    # The version of the coins' formula, which a plan keeps for life.
    coin_format = models.PositiveSmallIntegerField(default=1)
    stratify = models.BooleanField(default=False)
    interview_limit = models.PositiveIntegerField(null=True, blank=True)
    # How often someone is found absent before they count as not responding.
    visits = models.PositiveSmallIntegerField(default=3)
    replace_initial = models.BooleanField(default=True)
    # [{"kind", "size"}], of which the first `waves_drawn` have been handed out.
    extra_waves = models.JSONField(default=list, blank=True)
    waves_drawn = models.PositiveSmallIntegerField(default=0)
    # Second visits handed out after a top-up in coins mode. Each takes a place under the limit.
    follow_ups = models.PositiveIntegerField(default=0)
    # Derived: people the replay needs but for whom the limit has no room, and those it holds back.
    beyond_limit = models.PositiveIntegerField(default=0)
    held_back = models.PositiveIntegerField(default=0)
    opened_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.initial_nodes} initial people, {self.rounds} rounds"


class Draw(models.Model):
    """The roster as it was drawn when the plan opened: the initial people, then the reserve.

    It is stored rather than derived, so that later changes to the roster cannot disturb it.
    Both fields are little-endian int32: person numbers, and each one's stratum.
    """

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="draw")
    order = models.BinaryField()
    strata = models.BinaryField()

    def __str__(self) -> str:
        return f"draw of plan {self.plan_id}"


class Outcome(models.TextChoices):
    COMPLETE = "complete", "Interviewed"
    NO_ONE = "no_one", "Named no one"
    DONT_KNOW = "dont_know", "Did not know"
    REFUSED = "refused", "Refused"
    ABSENT = "absent", "Absent"
    MOVED_OR_DIED = "moved_or_died", "Moved or died"


class Flag(models.TextChoices):
    SAME_UUID = "same_uuid", "Another report has this uuid and other content."
    SECOND_REPORT = "second_report", "There is already a report on this person."
    UNASSIGNED = "unassigned", "This person was not assigned to this enumerator."
    UNKNOWN_PERSON = "unknown_person", "The respondent is not on the roster."
    UNKNOWN_NEIGHBOUR = "unknown_neighbour", "Someone named is not on the roster."
    OLD_FORM = "old_form", "It was filled in on an older form."
    UNREADABLE = "unreadable", "Its answers could not be read."


class Report(models.Model):
    """One visit, as it was sent. The log only grows; withdrawal of consent alone empties a row."""

    class Source(models.TextChoices):
        API = "api", "Phone"
        ODK = "odk", "ODK Collect"
        PAPER = "paper", "Paper"
        IMPORT = "import", "Imported file"
        DESK = "desk", "Coordinator"

    study = models.ForeignKey(Study, models.CASCADE, related_name="reports", db_index=False)
    uuid = models.UUIDField()
    # SHA-256 of the payload, to tell a retry from other content under the same uuid.
    digest = models.CharField(max_length=64)
    # True for other content under a uuid that was already taken.
    variant = models.BooleanField(default=False)
    payload = models.JSONField()
    enumerator = models.ForeignKey(
        Enumerator, models.RESTRICT, null=True, blank=True, related_name="reports"
    )
    source = models.CharField(max_length=8, choices=Source, default=Source.API)
    received_at = models.DateTimeField(auto_now_add=True)

    # The id whose coins apply. After a merge or a correction it is still the one first used.
    roster_id = models.CharField(max_length=ID_LENGTH)
    person = models.ForeignKey(
        Person, models.CASCADE, null=True, blank=True, related_name="reports"
    )
    outcome = models.CharField(max_length=16, choices=Outcome)
    # The list that the coins apply to, or null for no response. An entry is a roster id, ""
    # for a place that leads nowhere, or null for a contact who was counted but not identified.
    contacts = models.JSONField(null=True, blank=True)
    named = models.PositiveIntegerField(null=True, blank=True)
    seconds = models.PositiveIntegerField(null=True, blank=True)
    supersedes = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="corrections"
    )

    flags = models.JSONField(default=list, blank=True)
    needs_review = models.BooleanField(default=False)
    erased = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "uuid"],
                condition=models.Q(variant=False),
                name="one_report_a_uuid",
            ),
            models.UniqueConstraint(fields=["study", "uuid", "digest"], name="one_copy_a_report"),
        ]
        indexes = [
            models.Index(
                fields=["study"], condition=models.Q(needs_review=True), name="reports_to_review"
            ),
            models.Index(fields=["study", "enumerator", "outcome", "named", "seconds"]),
        ]

    def __str__(self) -> str:
        return str(self.uuid)

    def empty(self) -> None:
        """Leave only that there was a visit, so that a retry is still known as one."""
        self.payload, self.contacts, self.named, self.seconds = {}, None, None, None
        # A digest would confirm a guess at the answers. It only has to differ from its twins'.
        self.digest = secrets.token_hex(32)
        self.flags, self.needs_review, self.erased = [], False, True

    def forget_added(self, roster_id: str) -> None:
        """Drop what this report says of a person whom it added to the roster, except their id."""
        added = [
            {"id": roster_id} if str(entry["id"]).strip() == roster_id else entry
            for entry in self.payload["added"]
        ]
        self.payload = self.payload | {"added": added}


class Assignment(models.Model):
    """A person to be interviewed, and by whom. A person has at most one."""

    class Reason(models.TextChoices):
        INITIAL = "initial", "Drawn at random"
        REPLACEMENT = "replacement", "From the reserve"
        TRACED = "traced", "Traced"
        EXTRA = "extra", "Extra wave"

    class Status(models.TextChoices):
        OPEN = "open", "To do"
        DONE = "done", "Interviewed"
        NO_RESPONSE = "no_response", "No response"
        RELEASED = "released", "No longer needed"

    study = models.ForeignKey(Study, models.CASCADE, related_name="assignments", db_index=False)
    person = models.OneToOneField(Person, models.CASCADE, related_name="assignment")
    # Null while no enumerator covers the person's site.
    enumerator = models.ForeignKey(
        Enumerator,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="assignments",
        db_index=False,
    )
    # Those who held it before. They may have been offline since, so their report still counts.
    former_enumerators = models.JSONField(default=list, blank=True)
    reason = models.CharField(max_length=16, choices=Reason)
    wave = models.PositiveIntegerField()
    status = models.CharField(max_length=16, choices=Status, default=Status.OPEN)
    # Already interviewed in coins mode, but a top-up traces positions that were not identified.
    follow_up = models.BooleanField(default=False)
    absences = models.PositiveSmallIntegerField(default=0)
    # A device or a printed sheet has it, or a coordinator chose its holder: it stays where it is.
    delivered = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["study", "status", "wave"]),
            models.Index(fields=["enumerator", "status"]),
            models.Index(fields=["study", "enumerator", "status"]),
        ]

    def __str__(self) -> str:
        return f"{self.status} assignment, wave {self.wave}"


class BackCheck(models.Model):
    """An interview drawn at random for a supervisor to verify."""

    class Result(models.TextChoices):
        PENDING = "pending", "To check"
        CONFIRMED = "confirmed", "Confirmed"
        DIFFERS = "differs", "Answers differ"
        NO_VISIT = "no_visit", "Visit did not happen"

    report = models.OneToOneField(Report, models.CASCADE, related_name="back_check")
    result = models.CharField(max_length=16, choices=Result, default=Result.PENDING)

    def __str__(self) -> str:
        return self.result
