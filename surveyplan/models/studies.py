"""A study, who works on it, and whom it is about."""

import uuid
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

ID_LENGTH = 128
NAME_LENGTH = 255


def default_questionnaire() -> dict[str, Any]:
    return {
        "languages": [{"code": "en", "name": "English", "direction": "ltr"}],
        "consent": {
            "en": "We would like to ask whom you talk to. Taking part is your choice, "
            "and you may stop or withdraw at any time. Do you agree?"
        },
        "questions": [{"id": "q1", "text": {"en": "Whom do you talk to about health?"}}],
        "ask_location": False,
    }


class Study(models.Model):
    class Ties(models.TextChoices):
        MUTUAL = "mutual", _("Both ways")
        INFLUENCER = "influencer", _("From the person named")

    class Mode(models.TextChoices):
        NAMES = "names", _("Name every contact")
        COINS = "coins", _("Count, then name a few")

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")
        ARCHIVED = "archived", _("Archived")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=NAME_LENGTH)
    ties = models.CharField(max_length=16, choices=Ties, default=Ties.MUTUAL)
    mode = models.CharField(max_length=16, choices=Mode, default=Mode.NAMES)
    questionnaire = models.JSONField(default=default_questionnaire)
    # Rises with each change to the questionnaire. ODK Collect's form version follows it.
    questions_revision = models.PositiveIntegerField(default=0)
    # A coordinator has chosen to keep the example consent text.
    consent_confirmed = models.BooleanField(default=False)
    # A closed study hands out no work. An archived one cannot be changed either.
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)
    # Until the plan opens, phones make up visits to train on, and send none of them.
    practice = models.BooleanField(default=False)
    # The roster columns that phones get beside the usual four, and those that planners may see.
    phone_columns = models.JSONField(default=list, blank=True)
    planner_columns = models.JSONField(default=list, blank=True)
    # The ids of the study's questions that a listing asks about each member of a household.
    listing_questions = models.JSONField(default=list, blank=True)
    # Set on a demo study alone: where its network came from, and that its fieldwork is simulated.
    demo_note = models.CharField(max_length=NAME_LENGTH, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    # Rises by one with each change that can alter the assignments. It is taken under the row's
    # lock, so revisions commit in order and "everything after revision r" misses nothing.
    revision = models.PositiveBigIntegerField(default=0)
    # The revision that the assignments were last worked out from.
    assigned_revision = models.PositiveBigIntegerField(default=0)
    # The last revision made by anything but an upload of reports.
    desk_revision = models.PositiveBigIntegerField(default=0)
    # The last revision at which anyone's id, name, site or attributes changed.
    roster_revision = models.PositiveBigIntegerField(default=0)

    # Not stored: the role of the account that the study was fetched for.
    role: str = ""

    class Meta:
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.name

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN


class Role(models.TextChoices):
    COORDINATOR = "coordinator", _("Coordinator")
    PLANNER = "planner", _("Planner")


class Membership(models.Model):
    """An account's role in a study. Enumerators have no account: see `Enumerator`."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_a_study")]

    def __str__(self) -> str:
        return self.role


class Person(models.Model):
    """A row of the roster. It is never deleted, so `number` runs from 0 with no gap."""

    class State(models.TextChoices):
        UNSEEN = "unseen", _("Not interviewed")
        ANSWERED = "answered", _("Interviewed")
        UNREACHABLE = "unreachable", _("No response")

    study = models.ForeignKey(Study, models.CASCADE, related_name="people", db_index=False)
    number = models.PositiveIntegerField()
    roster_id = models.CharField(max_length=ID_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    site = models.CharField(max_length=NAME_LENGTH, blank=True)
    attributes = models.JSONField(default=dict, blank=True)

    # Added during an interview; `unconfirmed` until a coordinator keeps or merges them.
    added = models.BooleanField(default=False)
    unconfirmed = models.BooleanField(default=False)
    # The respondent in whose interview they were added.
    named_by = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="people_named"
    )
    merged_into = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="duplicates"
    )
    withdrawn = models.BooleanField(default=False)
    # Set with `withdrawn` for someone taken off the roster: nothing is erased, so it can be undone.
    removed = models.BooleanField(default=False)

    # Derived from the reports: the one that counts for this person, and what it amounts to.
    report = models.ForeignKey("Report", models.SET_NULL, null=True, blank=True, related_name="+")
    state = models.CharField(max_length=16, choices=State, default=State.UNSEEN)
    # The study's revision when this row last changed.
    revision = models.PositiveBigIntegerField(default=0)

    class Meta:
        verbose_name_plural = "people"
        constraints = [
            models.UniqueConstraint(fields=["study", "roster_id"], name="one_person_an_id"),
            models.UniqueConstraint(fields=["study", "number"], name="one_person_a_number"),
        ]
        indexes = [
            models.Index(fields=["study", "revision"]),
            models.Index(fields=["study", "site", "withdrawn", "merged_into"]),
            models.Index(
                fields=["study"], condition=models.Q(unconfirmed=True), name="people_to_review"
            ),
            models.Index(
                fields=["study"], condition=models.Q(withdrawn=True), name="people_withdrawn"
            ),
            models.Index(
                fields=["study", "site"],
                condition=models.Q(report__isnull=False),
                name="people_visited",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.roster_id


class Enumerator(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="enumerators")
    name = models.CharField(max_length=NAME_LENGTH)
    # Empty for someone who can work at any site.
    sites = models.JSONField(default=list, blank=True)
    active = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.name


class Token(models.Model):
    """A bearer token of an account or of an enumerator's device. Only its hash is kept."""

    digest = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="tokens"
    )
    enumerator = models.ForeignKey(
        Enumerator, models.CASCADE, null=True, blank=True, related_name="tokens"
    )
    label = models.CharField(max_length=NAME_LENGTH, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_sync_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(user__isnull=True, enumerator__isnull=False)
                | models.Q(user__isnull=False, enumerator__isnull=True),
                name="one_holder_a_token",
            )
        ]

    def __str__(self) -> str:
        return self.label


class ReferenceNetwork(models.Model):
    """A census or pilot network. The newest is in use; older ones keep analyses reproducible."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="references")
    name = models.CharField(max_length=NAME_LENGTH)
    directed = models.BooleanField()
    people = models.PositiveIntegerField()
    tie_count = models.PositiveIntegerField()
    # An .npz archive: `version`, `sources` and `targets` as person numbers, perhaps `weights`.
    ties = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class AuditEvent(models.Model):
    """One change, export or erasure. `detail` holds ids and counts, never names or answers."""

    study = models.ForeignKey(Study, models.CASCADE, null=True, blank=True, related_name="events")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    action = models.CharField(max_length=64)
    detail = models.JSONField(default=dict, blank=True)
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.action
