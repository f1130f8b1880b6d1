"""The three things that a file can bring into a study, behind one call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solver.errors import InputError
from solver.work import Progress, no_progress
from surveyplan.exchange.pending import Pending
from surveyplan.exchange.reference_import import prepare_reference
from surveyplan.exchange.report_import import prepare_reports
from surveyplan.exchange.roster_import import prepare_roster
from surveyplan.files import Source
from surveyplan.files.accounts import as_json
from surveyplan.files.rosters import ROSTER_ROLES
from surveyplan.models import Study
from surveyplan.studies.roster import site_names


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


TABLE_OPTIONS = (
    "columns",
    "sheet",
    "encoding",
    "delimiter",
    "header",
    "local_ids",
    "keep_ids",
    "match_spelling",
)
KINDS = {
    "roster": Kind(
        "roster",
        prepare_roster,
        ROSTER_ROLES,
        ("number",),
        {"added": "new", "changed": "corrected", "people": "on the roster in all"},
    ),
    "reference": Kind(
        "reference network",
        prepare_reference,
        ("source", "target", "id", "contacts", "site", "question", "tie", "coupon", "coupons"),
        ("layout", "relation", "nobody", "direction", "reverse", "weight", "allow_unknown"),
        {"people": "people", "ties": "ties", "added": "new to the roster"},
    ),
    "reports": Kind(
        "interviews",
        prepare_reports,
        ("id", "source", "target", "contacts", "site", "question", "tie", "outcome"),
        ("layout", "relation", "nobody", "allow_unknown"),
        {"new": "new", "duplicate": "already stored", "flagged": "to review"},
    ),
}


def prepare(
    study: Study, kind: str, source: Source, progress: Progress = no_progress, **options: Any
) -> Pending:
    """Read and check `source`, changing nothing. An option that is None or "" is not given."""
    given = {name: value for name, value in options.items() if value not in (None, "")}
    applicable = (*TABLE_OPTIONS, *KINDS[kind].options)
    for name, value in given.items():
        if value and name not in applicable:
            flag = name.replace("_", "-")
            raise InputError(
                f"“{name}” (--{flag}) does not apply when importing the {KINDS[kind].title}."
            )
    known = dict(study.people.values_list("roster_id", "site"))
    return KINDS[kind].prepare(
        study,
        source,
        **{name: given[name] for name in applicable if name in given},
        roster_ids=known.keys(),
        roster_sites=sorted({*known.values(), *site_names(study)} - {""}),
        only_file=True,
        progress=progress,
    )


def answer(pending: Pending, counts: dict[str, int]) -> dict[str, Any]:
    """What the API and the command say of an import."""
    return {
        **counts,
        "layout": pending.layout,
        "columns": pending.columns,
        "columns_read": as_json(pending.accounts),
        "warnings": pending.warnings,
    }


def in_words(kind: str, counts: dict[str, int]) -> str:
    words = KINDS[kind].counts
    return ", ".join(f"{counts[key]:,} {words[key]}" for key in words if key in counts)
