"""What a report looks like as it is sent, by any route."""

import hashlib
import json
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.models import Outcome
from surveyplan.models.studies import ID_LENGTH, NAME_LENGTH

MOST_CONTACTS = 10_000
MOST_BYTES = 1_000_000
MOST_SECONDS = 2**31 - 1
ANSWERED = (Outcome.COMPLETE, Outcome.NO_ONE)
_PLAIN_ID = re.compile(f"[!-~]{{1,{ID_LENGTH}}}")
NOTHING_KEPT = gettext_lazy("This person has withdrawn, so nothing was kept.")


class RosterId(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=ID_LENGTH, **options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        # A report is mostly ids, and one like this passes every check as it stands.
        if type(data) is str and _PLAIN_ID.fullmatch(data):
            return data
        return super().run_validation(data)

    def to_internal_value(self, data: Any) -> str:
        return unicodedata.normalize("NFC", super().to_internal_value(data))


class Seconds(serializers.IntegerField):
    """A phone's clock can be set back, which is no reason to lose an interview."""

    def to_internal_value(self, data: Any) -> Any:
        with suppress(TypeError, ValueError, OverflowError):
            if 0 <= (seconds := round(float(data))) <= MOST_SECONDS:
                return seconds
        return None


class Moment(serializers.DateTimeField):
    """A time that cannot be read is left out, for the same reason. Any other keeps its offset."""

    def enforce_timezone(self, value: datetime) -> datetime:
        return value if value.tzinfo else super().enforce_timezone(value)

    def to_internal_value(self, value: Any) -> Any:
        with suppress(serializers.ValidationError, OverflowError):
            if 2000 <= (moment := super().to_internal_value(value)).year < 3000:
                return moment
        return None


class AddedPersonSerializer(serializers.Serializer[Any]):
    id = RosterId(help_text="Any id that no other phone will make, such as `new-` and a uuid.")
    name = serializers.CharField(max_length=NAME_LENGTH)
    site = serializers.CharField(max_length=NAME_LENGTH, required=False, allow_blank=True)
    attributes = serializers.DictField(
        child=serializers.CharField(max_length=NAME_LENGTH, allow_blank=True), required=False
    )


class ReportSerializer(serializers.Serializer[Any]):
    """One visit. Further keys, such as `answers`, `consent` and `location`, are kept as sent."""

    uuid = serializers.UUIDField(help_text="Made by the sender. A retry repeats it.")
    person = RosterId()
    outcome = serializers.ChoiceField(Outcome.choices)
    neighbours = serializers.ListField(
        child=RosterId(allow_blank=True, allow_null=True),
        max_length=MOST_CONTACTS,
        required=False,
        help_text="The contacts in the order given. In `coins` mode, one entry for each contact "
        "counted: null where it was not asked, and an empty string where it could not be told.",
    )
    added = AddedPersonSerializer(
        many=True, required=False, help_text="People named who are not on the roster."
    )
    seconds = Seconds(required=False, allow_null=True)
    started_at = Moment(
        required=False,
        allow_null=True,
        help_text="An absence within an hour of the last one is not another visit.",
    )
    come_back = Moment(required=False, allow_null=True, help_text="With `absent`: when to return.")
    supersedes = serializers.UUIDField(
        required=False, allow_null=True, help_text="The sender's own report that this corrects."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["outcome"] == Outcome.COMPLETE and "neighbours" not in attrs:
            raise serializers.ValidationError(_("A complete interview needs `neighbours`."))
        if attrs["outcome"] != Outcome.COMPLETE and attrs.get("neighbours"):
            raise serializers.ValidationError(_("Only a complete interview can have neighbours."))
        return attrs


@dataclass(frozen=True)
class Sent:
    """A payload that is fit to store."""

    payload: dict[str, Any]
    digest: str
    uuid: UUID
    person: str
    outcome: str
    #: None for no response.
    neighbours: list[str | None] | None
    added: list[dict[str, Any]]
    seconds: int | None
    supersedes: UUID | None
    started_at: datetime | None
    come_back: datetime | None


@dataclass(frozen=True)
class Receipt:
    """What became of one report. With any status but `rejected`, it is safely stored."""

    uuid: str | None
    status: str
    #: In the sender's language, so it is never stored.
    reason: str = ""

    @classmethod
    def rejection(cls, payload: Any, error: InputError) -> "Receipt":
        uuid = payload.get("uuid") if isinstance(payload, dict) else None
        echo = uuid.encode(errors="replace").decode() if isinstance(uuid, str) else None
        return cls(echo, "rejected", str(error))


# Building a serializer costs more than running it, and `run_validation` keeps no state.
_REPORT = ReportSerializer()


def read_payload(payload: Any) -> Sent:
    if not isinstance(payload, dict):
        raise InputError(_("A report must be a JSON object."))
    try:
        fields = _REPORT.run_validation(payload)
    except serializers.ValidationError as error:
        raise InputError(first_problem(error.detail)) from error
    return Sent(
        payload=payload,
        digest=digest_of(payload),
        uuid=fields["uuid"],
        person=fields["person"],
        outcome=fields["outcome"],
        neighbours=fields.get("neighbours", []) if fields["outcome"] in ANSWERED else None,
        added=fields.get("added", []),
        seconds=fields.get("seconds"),
        supersedes=fields.get("supersedes"),
        started_at=fields.get("started_at"),
        come_back=fields.get("come_back"),
    )


def digest_of(payload: dict[str, Any]) -> str:
    """Tells a retry from other content. It refuses what could not be stored."""
    try:
        text = json.dumps(payload, sort_keys=True, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError) as error:
        raise InputError(_("The report holds text or a number that is not valid JSON.")) from error
    if b"\\u0000" in text.replace(b"\\\\", b""):
        raise InputError(_("The report holds a NUL character, which cannot be stored."))
    if len(text) > MOST_BYTES:
        raise InputError(_("A report may be at most %(most)s bytes.") % {"most": f"{MOST_BYTES:,}"})
    if text.count(b"[") + text.count(b"{") > 20 and _deeper_than(payload, 20):
        raise InputError(_("The report is nested more than 20 levels deep."))
    if "about" in payload:
        # That part is erased if the person named withdraws, and a digest would confirm a guess.
        return digest_of({key: value for key, value in payload.items() if key != "about"})
    return hashlib.sha256(text).hexdigest()


def _deeper_than(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_deeper_than(part, levels - 1) for part in inner)
