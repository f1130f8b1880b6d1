"""What a report looks like as it is sent, by any route."""

import hashlib
import json
import unicodedata
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.models import Outcome
from surveyplan.models.studies import ID_LENGTH, NAME_LENGTH

MOST_CONTACTS = 10_000
MOST_BYTES = 1_000_000
MOST_SECONDS = 2**31 - 1
ANSWERED = (Outcome.COMPLETE, Outcome.NO_ONE)


class RosterId(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=ID_LENGTH, **options)

    def to_internal_value(self, data: Any) -> str:
        return unicodedata.normalize("NFC", super().to_internal_value(data))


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
    seconds = serializers.IntegerField(
        min_value=0, max_value=MOST_SECONDS, required=False, allow_null=True
    )
    supersedes = serializers.UUIDField(
        required=False, allow_null=True, help_text="The sender's own report that this corrects."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["outcome"] == Outcome.COMPLETE and "neighbours" not in attrs:
            raise serializers.ValidationError("A complete interview needs `neighbours`.")
        if attrs["outcome"] != Outcome.COMPLETE and attrs.get("neighbours"):
            raise serializers.ValidationError("Only a complete interview can have neighbours.")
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


# Building a serializer costs more than running it, and `run_validation` keeps no state.
_REPORT = ReportSerializer()


def read_payload(payload: Any) -> Sent:
    if not isinstance(payload, dict):
        raise InputError("A report must be a JSON object.")
    try:
        fields = _REPORT.run_validation(payload)
    except serializers.ValidationError as error:
        raise InputError(first_problem(error.detail)) from error
    return Sent(
        payload=payload,
        digest=_digest(payload),
        uuid=fields["uuid"],
        person=fields["person"],
        outcome=fields["outcome"],
        neighbours=fields.get("neighbours", []) if fields["outcome"] in ANSWERED else None,
        added=fields.get("added", []),
        seconds=fields.get("seconds"),
        supersedes=fields.get("supersedes"),
    )


def _digest(payload: dict[str, Any]) -> str:
    try:
        text = json.dumps(payload, sort_keys=True, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError) as error:
        raise InputError("The report holds text or a number that is not valid JSON.") from error
    if b"\\u0000" in text.replace(b"\\\\", b""):
        raise InputError("The report holds a NUL character, which cannot be stored.")
    if len(text) > MOST_BYTES:
        raise InputError(f"A report may be at most {MOST_BYTES:,} bytes.")
    if text.count(b"[") + text.count(b"{") > 20 and _deeper_than(payload, 20):
        raise InputError("The report is nested more than 20 levels deep.")
    return hashlib.sha256(text).hexdigest()


def _deeper_than(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_deeper_than(part, levels - 1) for part in inner)
