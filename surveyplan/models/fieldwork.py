"""The plan, the reports that come in under it, and the assignments that follow from both."""

import secrets

from django.db import models
from django.utils.translation import gettext_lazy as _

from surveyplan.models.studies import ID_LENGTH, NAME_LENGTH, Enumerator, Person, Study, Token


class Plan(models.Model):
    """Fieldwork is open once this exists. Only a top-up changes it, and only by adding work."""

    class Way(models.TextChoices):
        ROLLING = "rolling", _("Rolling")
        OFFLINE = "offline", _("One visit, offline")
        TWO_VISITS = "two_visits", _("Two visits")
        WAVES = "waves", _("Waves across the whole study")

    study = models.OneToOneField(Study, models.CASCADE, related_name="plan")
    way = models.CharField(max_length=16, choices=Way, default=Way.WAVES)
    leads_at_once = models.PositiveSmallIntegerField(default=3)
    # A rough size, where there is no list of everyone and the roster grows as people are named.
    population = models.PositiveIntegerField(null=True, blank=True)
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

    @property
    def by_site(self) -> bool:
        """Such a plan has shares, and no `Draw`."""
        return self.way != self.Way.WAVES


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


class Share(models.Model):
    """A site's people as drawn, or one offline phone's part of them, and their interviews.

    `solver.survey.sites` has the rules, and says what the fields that it shares mean.
    """

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="shares")
    site = models.CharField(max_length=NAME_LENGTH, blank=True)
    people = models.PositiveIntegerField()
    weight = models.FloatField()
    offset = models.FloatField()
    initial_nodes = models.PositiveIntegerField(default=0)
    size = models.PositiveIntegerField(default=0)
    upcoming = models.JSONField(default=list, blank=True)
    lists = models.PositiveSmallIntegerField(default=0)
    drawn = models.PositiveIntegerField(null=True, blank=True)
    # Nobody is left to interview, or a coordinator has ended its fieldwork.
    exhausted = models.BooleanField(default=False)
    stopped = models.BooleanField(default=False)
    team = models.ManyToManyField(Enumerator, related_name="shares", blank=True)
    # Offline: whose part it is, and the phone that has taken it and now chooses for itself.
    holder = models.ForeignKey(Enumerator, models.SET_NULL, null=True, blank=True, related_name="+")
    token = models.ForeignKey(Token, models.SET_NULL, null=True, blank=True, related_name="+")
    # Rises with each change, so that visits chosen outside the study's lock can be checked in it.
    version = models.PositiveBigIntegerField(default=0)
    # Person numbers, as little-endian int32.
    order = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.size} interviews in {self.site}"


class Outcome(models.TextChoices):
    COMPLETE = "complete", _("Interviewed")
    NO_ONE = "no_one", _("Named no one")
    DONT_KNOW = "dont_know", _("Did not know")
    REFUSED = "refused", _("Refused")
    ABSENT = "absent", _("Absent")
    MOVED_OR_DIED = "moved_or_died", _("Moved or died")


class Flag(models.TextChoices):
    SAME_UUID = "same_uuid", _("Another report has this uuid and other content.")
    SECOND_REPORT = "second_report", _("There is already a report on this person.")
    UNASSIGNED = "unassigned", _("This person was not assigned to this enumerator.")
    UNKNOWN_PERSON = "unknown_person", _("The respondent is not on the roster.")
    UNKNOWN_NEIGHBOUR = "unknown_neighbour", _("Someone named is not on the roster.")
    OLD_FORM = "old_form", _("It was filled in on an older form.")
    UNREADABLE = "unreadable", _("Its answers could not be read.")
    OUTDATED = "outdated", _("It follows up answers that have since been moved or set aside.")
    REMOVED = "removed", _("This person has been taken off the roster.")
    OVER_LIMIT = "over_limit", _("Counting it would pass the limit on interviews.")
    VOID = "void", _("A coordinator has voided it.")


class Report(models.Model):
    """One visit, as it was sent. The log only grows; withdrawal of consent alone empties a row."""

    class Source(models.TextChoices):
        API = "api", _("Phone")
        ODK = "odk", _("ODK Collect")
        PAPER = "paper", _("Paper")
        IMPORT = "import", _("Imported file")
        DESK = "desk", _("Coordinator")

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

    # Whose answers these are, and so whose coins apply. A merge or a correction leaves it.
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

    # The revision at which it last came to count: 0 if it never did, or was set aside. It is
    # null in reports older than this field. Undoing a merge gives each person their latest.
    counted_at = models.PositiveBigIntegerField(null=True, blank=True)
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

    def forget(self, roster_id: str) -> None:
        """Drop what this report says about someone whom it names or adds, except their id."""
        payload = self.payload = dict(self.payload)
        if "added" in payload:
            payload["added"] = [
                {"id": roster_id} if str(entry["id"]).strip() == roster_id else entry
                for entry in payload["added"]
            ]
        if isinstance(about := payload.get("about"), dict):
            payload["about"] = {who: said for who, said in about.items() if who != roster_id}


#: What an assignment holds of earlier visits, as it is before the first.
UNTRIED = {"absences": 0, "absent_at": None, "come_back": "", "note": ""}


class Assignment(models.Model):
    """A person to be interviewed, and by whom. A person has at most one."""

    class Reason(models.TextChoices):
        INITIAL = "initial", _("Drawn at random")
        REPLACEMENT = "replacement", _("From the reserve")
        TRACED = "traced", _("Traced")
        EXTRA = "extra", _("Extra wave")
        LEAD = "lead", _("The site's next lead")

    class Status(models.TextChoices):
        OPEN = "open", _("To do")
        DONE = "done", _("Interviewed")
        NO_RESPONSE = "no_response", _("No response")
        RELEASED = "released", _("No longer needed")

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
    # In coins mode, what the field was first given: {"rounds", "probability", "follows"}. The
    # last is the id under which the list to be followed up was given, or null.
    given = models.JSONField(null=True, blank=True)
    share = models.ForeignKey(
        Share, models.SET_NULL, null=True, blank=True, related_name="assignments", db_index=False
    )
    absences = models.PositiveSmallIntegerField(default=0)
    # The last absence that counted, and what the enumerator left for the next visit.
    absent_at = models.DateTimeField(null=True, blank=True)
    # ISO 8601 with the offset that it was sent in, which is the only word of the local time.
    come_back = models.CharField(max_length=40, blank=True)
    note = models.TextField(blank=True)
    # A device or a printed sheet has it, or a coordinator chose its holder: it stays where it is.
    delivered = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["study", "status", "wave"]),
            models.Index(fields=["enumerator", "status"]),
            models.Index(fields=["study", "enumerator", "status"]),
            models.Index(fields=["share", "status", "enumerator", "absences"]),
        ]

    def __str__(self) -> str:
        return f"{self.status} assignment, wave {self.wave}"


class BackCheck(models.Model):
    """An interview drawn at random for a supervisor to verify."""

    class Result(models.TextChoices):
        PENDING = "pending", _("To check")
        CONFIRMED = "confirmed", _("Confirmed")
        DIFFERS = "differs", _("Answers differ")
        NO_VISIT = "no_visit", _("Visit did not happen")

    report = models.OneToOneField(Report, models.CASCADE, related_name="back_check")
    result = models.CharField(max_length=16, choices=Result, default=Result.PENDING)

    def __str__(self) -> str:
        return self.result
