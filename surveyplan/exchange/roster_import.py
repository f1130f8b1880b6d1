"""A roster file against the roster that a study already has."""

from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User

from solver.errors import InputError
from surveyplan.exchange.pending import PREVIEW_ROWS, Pending
from surveyplan.files import Roster, RosterRow, Source, read_roster
from surveyplan.files.cells import loosely
from surveyplan.files.sources import listed
from surveyplan.models import Plan, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.roster import current_people, import_roster


def prepare_roster(study: Study, source: Source, **options: Any) -> Pending:
    roster = read_roster(source, **options)
    stored = {
        row[0]: row[1:]
        for row in study.people.values_list("roster_id", "withdrawn", "name", "site", "attributes")
    }
    _refuse_long_names(roster)
    new = [person for person in roster.people if person.id not in stored]
    known = [person for person in roster.people if person.id in stored]
    withdrawn = [person.id for person in known if stored[person.id][0]]
    changed = [person for person in known if _differs(person, *stored[person.id])]
    if new and stored and not options.get("keep_ids"):
        _refuse_altered_ids(roster, stored.keys() - {person.id for person in known}, new)
    warnings = list(roster.warnings)
    if withdrawn:
        warnings.append(f"Passed over, as they have withdrawn consent: {listed(withdrawn)}.")
    if new and Plan.objects.filter(study=study).exists():
        warnings.append(
            "Fieldwork is open, and its random sample stays as drawn. New people can be named "
            "and traced from now on."
        )
    counts = {
        "people": current_people(study).count() + len(new),
        "added": len(new),
        "changed": len(changed),
        "withdrawn": len(withdrawn),
    }
    # Corrections come first: they overwrite something, so they most deserve a look.
    shown = [(person, "Corrected") for person in changed[: PREVIEW_ROWS // 2 if new else None]]
    shown += [(person, "New") for person in new[:PREVIEW_ROWS]]
    keys = roster.attribute_keys[:8]
    rows = [
        [change, person.id, person.name, person.site, *(person.attributes.get(k, "") for k in keys)]
        for person, change in shown[:PREVIEW_ROWS]
    ]

    def store(by: User | None) -> dict[str, int]:
        return asdict(import_roster(study, roster.people, by))

    header = ["change", "id", "name", "site", *keys]
    return Pending("roster", roster.columns, warnings, counts, header, rows, store)


def _differs(row: RosterRow, withdrawn: bool, name: str, site: str, kept: dict[str, str]) -> bool:
    return not withdrawn and (
        row.name not in ("", name)
        or row.site not in ("", site)
        or not row.attributes.items() <= kept.items()
    )


def _refuse_long_names(roster: Roster) -> None:
    for position, person in enumerate(roster.people):
        if max(len(person.name), len(person.site)) > NAME_LENGTH:
            raise InputError(
                f"{roster.place(position)}: the name or site is over {NAME_LENGTH} characters. "
                "Shorten it, or check the columns."
            )


def _refuse_altered_ids(roster: Roster, absent: set[str], new: list[RosterRow]) -> None:
    """A roster that went through a spreadsheet has 7 for 007, and would double everyone."""
    spelling = {loosely(roster_id): roster_id for roster_id in absent}
    for person in new:
        if loosely(person.id) in spelling:
            raise InputError(
                f"{roster.place(roster.people.index(person))}: “{person.id}” would be a new "
                f"person, but the roster has “{spelling[loosely(person.id)]}”. A spreadsheet may "
                "have changed the id: restore it. If they are two people, keep ids as written "
                "(--keep-ids)."
            )
