"""What a listed household looks like as it is sent."""

from typing import Any

from rest_framework import serializers

from surveyplan.files.cells import clean
from surveyplan.files.rosters import joined_aliases
from surveyplan.models.studies import NAME_LENGTH

MOST_MEMBERS = 200
_DETAILS = ("aliases", "age", "gender")


def _text(length: int = NAME_LENGTH, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=length, required=False, allow_blank=True, **options)


class MemberOfHouseholdSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=NAME_LENGTH)
    aliases = _text()
    age = _text()
    gender = _text()
    values = serializers.DictField(
        required=False, help_text="Answers by question id. Each becomes a column of the roster."
    )


class HomeSerializer(serializers.Serializer[Any]):
    latitude = serializers.FloatField(min_value=-90, max_value=90)
    longitude = serializers.FloatField(min_value=-180, max_value=180)


class HouseholdSerializer(serializers.Serializer[Any]):
    uuid = serializers.UUIDField(help_text="Made by the sender. A retry repeats it.")
    site = serializers.CharField(max_length=NAME_LENGTH)
    directions = _text(1000)
    location = HomeSerializer(required=False, allow_null=True)
    members = serializers.ListField(
        child=MemberOfHouseholdSerializer(), min_length=1, max_length=MOST_MEMBERS
    )


def roster_cells(household: dict[str, Any], member: dict[str, Any], label: str) -> dict[str, str]:
    """A member's row of the roster, from a household that `HouseholdSerializer` has checked."""
    answers = {key: _as_text(value) for key, value in member.get("values", {}).items()}
    own = {key: clean(member.get(key, "")) for key in _DETAILS}
    own["aliases"] = joined_aliases(own["aliases"])
    own |= {"household": label, "directions": clean(household.get("directions", ""))}
    own |= {key: f"{degrees:.6f}" for key, degrees in (household.get("location") or {}).items()}
    return {key: text for cells in (answers, own) for key, text in cells.items() if text}


def _as_text(answer: Any) -> str:
    parts = answer if isinstance(answer, list) else [answer]
    return " ".join(clean(str(part)) for part in parts if part is not None)
