"""A roster file against the roster that a study already has."""

from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext

from solver.errors import InputError
from surveyplan.exchange.pending import PREVIEW_ROWS, Pending
from surveyplan.files import Roster, RosterRow, Source, read_roster
from surveyplan.files.advice import Choice, Unclear
from surveyplan.files.sources import listed
from surveyplan.files.spelling import bare_all
from surveyplan.models import Plan, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people, import_roster

#: By id: whether withdrawn, the name, the site and the other columns.
Stored = dict[str, tuple[bool, str, str, dict[str, str]]]


def prepare_roster(study: Study, source: Source, **options: Any) -> Pending:
    roster = read_roster(source, **options)
    stored, unnumbered = _stored(study), roster.people if options.get("number") else None
    if unnumbered:
        roster = replace(roster, people=_numbered(unnumbered, stored))
    _refuse_long_names(roster)
    new = [person for person in roster.people if person.id not in stored]
    known = [person for person in roster.people if person.id in stored]
    withdrawn = [person.id for person in known if stored[person.id][0]]
    changed = [person for person in known if _differs(person, *stored[person.id])]
    if new and stored and not (options.get("keep_ids") or unnumbered):
        _refuse_altered_ids(roster, stored.keys() - {person.id for person in known}, new)
    warnings = list(roster.warnings)
    if unnumbered and new:
        warnings += _doubts_of_numbering(new, stored)
    if withdrawn:
        warnings.append(
            gettext("Passed over, as they have withdrawn or were removed: %(withdrawn)s.")
            % {"withdrawn": listed(withdrawn)}
        )
    if new and Plan.objects.filter(study=study).exists():
        warnings.append(
            gettext(
                "Fieldwork is open, and its random sample stays as drawn. New people can "
                "be named and traced from now on."
            )
        )
    counts = {
        "people": current_people(study).count() + len(new),
        "added": len(new),
        "changed": len(changed),
        "withdrawn": len(withdrawn),
    }
    # Corrections come first: they overwrite something, so they most deserve a look.
    shown = [
        (person, gettext("Corrected")) for person in changed[: PREVIEW_ROWS // 2 if new else None]
    ]
    shown += [(person, gettext("New")) for person in new[:PREVIEW_ROWS]]
    keys = roster.attribute_keys[:8]
    rows = [
        [change, person.id, person.name, person.site, *(person.attributes.get(k, "") for k in keys)]
        for person, change in shown[:PREVIEW_ROWS]
    ]

    def store(by: User | None) -> dict[str, int]:
        if not unnumbered:
            return asdict(import_roster(study, roster.people, by))
        # Under the lock, so that two lists are never given the same numbers.
        with changing(study):
            return asdict(import_roster(study, _numbered(unnumbered, _stored(study)), by))

    header = [gettext("Change"), gettext("Id"), gettext("Name"), gettext("Site"), *keys]
    return Pending("roster", roster.columns, roster.accounts, warnings, counts, header, rows, store)


def _stored(study: Study) -> Stored:
    rows = study.people.order_by("number").values_list(
        "roster_id", "withdrawn", "name", "site", "attributes"
    )
    return {row[0]: row[1:] for row in rows}


def _numbered(rows: list[RosterRow], stored: Stored) -> list[RosterRow]:
    """A row that the roster already has keeps its id, so a list can be uploaded again."""
    namesakes = defaultdict(list)
    for id_, (withdrawn, name, site, _) in stored.items():
        if not withdrawn:
            namesakes[name, site].append(id_)
    last = max((int(id_) for id_ in stored if id_.isdecimal()), default=0)
    people = []
    for row in rows:
        same = namesakes[row.name, row.site]
        known = next((id_ for id_ in same if not _differs(row, *stored[id_])), None)
        if known is None:
            last += 1
        else:
            same.remove(known)
        people.append(row._replace(id=known or str(last)))
    return people


def _doubts_of_numbering(new: list[RosterRow], stored: Stored) -> list[str]:
    doubts = []
    known = {(name, site) for _, name, site, _ in stored.values() if name}
    if again := [row.name for row in new if (row.name, row.site) in known]:
        doubts.append(
            gettext(
                "These will be new people, though their site has someone of that name: "
                "%(again)s. To correct people, download the roster and upload it with its "
                "ids."
            )
            % {"again": listed(again)}
        )
    if any(withdrawn for withdrawn, *_ in stored.values()):
        doubts.append(
            gettext(
                "Without ids, someone who has withdrawn or was removed cannot be "
                "recognised. Check that they are not in this list."
            )
        )
    return doubts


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
                gettext(
                    "%(place)s: the name or site is over %(name_length)s characters. Shorten it, "
                    "or check the columns."
                )
                % {"place": roster.place(position), "name_length": NAME_LENGTH}
            )


def _refuse_altered_ids(roster: Roster, absent: set[str], new: list[RosterRow]) -> None:
    """A roster that went through a spreadsheet has 7 for 007, and would double everyone."""
    spelling = dict(zip(bare_all(list(absent)), absent, strict=True))
    for person, key in zip(new, bare_all([person.id for person in new]), strict=True):
        if key in spelling:
            raise Unclear(
                gettext(
                    "%(place)s: “%(id)s” would be a new person, but the roster has "
                    "“%(other)s”. A spreadsheet may have changed the id."
                )
                % {
                    "place": roster.place(roster.people.index(person)),
                    "id": person.id,
                    "other": spelling[key],
                },
                Choice(gettext("If they are one person, match such ids"), match_spelling=True),
                Choice(gettext("If they are two people, keep ids as written"), keep_ids=True),
            )
