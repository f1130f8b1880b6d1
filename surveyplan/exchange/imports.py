"""The three things that a file can bring into a study, behind one call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solver.errors import InputError
from surveyplan.exchange.pending import Pending
from surveyplan.exchange.reference_import import prepare_reference
from surveyplan.exchange.report_import import prepare_reports
from surveyplan.exchange.roster_import import prepare_roster
from surveyplan.files import Source
from surveyplan.files.rosters import ROSTER_ROLES
from surveyplan.models import Study


@dataclass(frozen=True)
class Kind:
    title: str
    prepare: Callable[..., Pending]
    #: The roles that its columns can have.
    roles: tuple[str, ...]
    #: The options that apply, beyond those for any table.
    options: tuple[str, ...]
    #: Each count in words.
    counts: dict[str, str]


TABLE_OPTIONS = ("columns", "sheet", "encoding", "delimiter", "header", "local_ids", "keep_ids")
KINDS = {
    "roster": Kind(
        "roster",
        prepare_roster,
        ROSTER_ROLES,
        (),
        {"added": "new", "changed": "corrected", "people": "on the roster in all"},
    ),
    "reference": Kind(
        "reference network",
        prepare_reference,
        ("source", "target", "id", "contacts", "site"),
        ("layout", "relation", "nobody", "direction", "reverse", "weight", "allow_unknown"),
        {"people": "people", "ties": "ties", "added": "new to the roster"},
    ),
    "reports": Kind(
        "interviews",
        prepare_reports,
        ("id", "target", "contacts", "site", "outcome"),
        ("relation", "nobody", "allow_unknown"),
        {"new": "new", "duplicate": "already stored", "flagged": "to review"},
    ),
}


def prepare(study: Study, kind: str, source: Source, **options: Any) -> Pending:
    """Read and check `source`, changing nothing. An option that is None or "" is not given."""
    given = {name: value for name, value in options.items() if value not in (None, "")}
    applicable = (*TABLE_OPTIONS, *KINDS[kind].options)
    for name, value in given.items():
        if value and name not in applicable:
            raise InputError(f"“{name}” does not apply when importing the {KINDS[kind].title}.")
    return KINDS[kind].prepare(study, source, **{k: given[k] for k in applicable if k in given})


def in_words(kind: str, counts: dict[str, int]) -> str:
    words = KINDS[kind].counts
    return ", ".join(f"{counts[key]:,} {words[key]}" for key in words if key in counts)
