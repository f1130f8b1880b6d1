"""A person and their visit in a line of text, for Collect and paper, which can show no more."""

import unicodedata
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from surveyplan.studies.names import fold
from surveyplan.studies.roster import shown_in_the_field


def label(roster_id: str, name: str, site: str, attributes: dict[str, str]) -> str:
    """What tells a person from their namesakes. Collect searches this text, accents and all."""
    names = [part for part in (name, attributes.get("aliases")) if part]
    plain = (unicodedata.normalize("NFC", fold(n)).title() for n in names if not n.isascii())
    spellings = dict.fromkeys([*names, *plain])
    details = [f"{key} {attributes[key]}" for key in ("household", "age") if key in attributes]
    parts = [" / ".join(spellings), attributes.get("gender"), *details, site]
    # The id of someone added in the field is random, and tells an enumerator nothing.
    parts += [] if name and roster_id.startswith("new-") else [roster_id]
    return " ".join(" · ".join(filter(None, parts)).split())


def label_of(entry: dict[str, Any]) -> str:
    """For a delivered assignment or visit."""
    return label(entry["person"], entry["name"], entry["site"], entry["attributes"])


def directions(entry: dict[str, Any]) -> list[str]:
    """What helps to find the person: the coordinator's chosen columns, and the last absence."""
    attributes = entry["attributes"]
    in_label = shown_in_the_field(attributes)
    lines = [f"{key}: {value}" for key, value in attributes.items() if key not in in_label]
    if named_by := entry.get("named_by"):
        lines.append(_("Named by %(name)s") % {"name": named_by["name"] or named_by["person"]})
    if when := come_back(entry):
        lines.append(_("Come back: %(time)s") % {"time": when})
    if entry.get("note"):
        lines.append(_("Note from the last visit: %(note)s") % entry)
    return [" ".join(line.split()) for line in lines]


def come_back(entry: dict[str, Any]) -> str:
    """By the clock of whoever noted it."""
    when = entry.get("come_back")
    return f"{datetime.fromisoformat(when):%Y-%m-%d %H:%M}" if when else ""


def still_to_trace(entry: dict[str, Any]) -> list[int]:
    """The positions, from 0, that this delivered assignment asks to have identified."""
    known = entry["follow_up"]["neighbours"] if entry["follow_up"] else None
    return [at for at in entry.get("positions", []) if known is None or known[at] is None]
