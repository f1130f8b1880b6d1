"""The warning for columns that were left out and seem to hold people."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from surveyplan.files.advice import Advice, Choice
from surveyplan.files.columns import PLACES, synonyms
from surveyplan.files.evidence import KnownIds, Likeness, is_detail, is_yes_or_no, names_contacts
from surveyplan.files.sources import listed
from surveyplan.files.tables import Table, repeated
from surveyplan.files.translation import gettext


def holds_people(
    table: Table, column: int, cells: Sequence[str], known: KnownIds, own: Collection[Sequence[str]]
) -> Likeness:
    heading = table.questions[column]
    likeness = known.likeness(cells, own)
    if (
        table.keys[column] in PLACES | synonyms("name")[0]
        or any(cells == ids for ids in own)
        or is_yes_or_no(cells)
    ):
        return Likeness.NONE
    if likeness == Likeness.SURE:
        return likeness
    is_counter = len(cells) > 2 and all(
        cell.isdecimal() and cells[0].isdecimal() and int(cell) == int(cells[0]) + row
        for row, cell in enumerate(cells)
    )
    if is_detail(heading):
        return Likeness.NONE
    filled = [cell for cell in cells if cell not in ("", "0", "NA")]
    # The answers to “name up to three” are numbered, and not everyone gives three.
    is_slot = (
        heading[-1:].isdecimal() and len(filled) < len(cells) and known.is_within_reach(filled)
    )
    if names_contacts(heading) or is_slot:
        # Those named need not be respondents, but they vary more than a rating does.
        is_varied = len(set(filled)) * 4 >= min(len(filled), 24)
        return Likeness.MAYBE if is_varied and known.are_alike(filled) else likeness
    return Likeness.NONE if is_counter else likeness


def warn_of_people(
    table: Table,
    unread: Mapping[int, Sequence[str]],
    known: KnownIds,
    own: Collection[Sequence[str]],
    named: Sequence[int],
    respondent: int | None,
) -> None:
    """`named` are the columns of people named that were read, which the advice must keep."""
    found = [i for i, cells in unread.items() if holds_people(table, i, cells, known, own)]
    if not found or "contacts" in table.options.columns:
        return
    label = gettext("If they are people named, read them too")
    if respondent is None:
        choices = [Choice(label, columns={"target": table.pointer(found[0])})]
    else:
        options: dict[str, Any] = {
            "columns": {"contacts": table.pointer(*sorted({*named, *found}))}
        }
        if table.uses.get(respondent) == "source":
            options["columns"]["id"] = table.pointer(respondent)
        if repeated([row[respondent] for row in table.sample]) and not (
            table.system or table.options.local_ids or "site" in table.uses.values()
        ):
            options["local_ids"] = False
        choices = [Choice(label, **options)]
    headings = listed((f"“{table.header[column]}”" for column in found), 30)
    table.warnings.append(
        Advice(
            gettext("%(file)s: left out %(column)s, where the values look like ids.")
            % {"file": table.name, "column": headings},
            *choices,
        )
    )
