"""Questions exported as a column for each person, ticked where the respondent named them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from surveyplan.files.accounts import LEFT_OUT, REPEATED
from surveyplan.files.columns import CONTACT_COLUMN, fold
from surveyplan.files.evidence import (
    YES,
    KnownIds,
    is_hostile,
    names_contacts,
    not_yes_or_no,
    shape,
)
from surveyplan.files.interviews.records import Question
from surveyplan.files.spelling import bare, bare_all
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext

#: Between a question and a choice: REDCap's, Kobo's, SurveyCTO's and others' marks.
_BETWEEN = re.compile(r"___|[/_.:\[ -]+|(?<=[^\W\d_])(?=\d)")
_REDCAP_LABEL = re.compile(r"(.*) \(choice=(.*)\)")


def _answers(table: Table, column: int) -> list[str]:
    """Stata's labels may be Yes and No for 1 and 2, or anything for 0 and 1."""
    texts = table.texts(column)
    return table.cells(column) if column in table.value_labels and not_yes_or_no(texts) else texts


def ticks(table: Table, column: int) -> list[bool]:
    return [text.lower() in YES for text in _answers(table, column)]


def _is_box(table: Table, column: int, known: KnownIds) -> bool:
    """One slip does not turn a column of 0 and 1 into ids."""
    if column not in table.value_labels and len(not_yes_or_no(table.cells(column, 20))) > 1:
        return False
    cells = _answers(table, column)
    odd = not_yes_or_no(cells)
    is_slip = len(odd) == 1 and shape(min(odd)) not in known.shapes
    return not odd or (is_slip and cells.count(min(odd)) == 1 and not {"0", "1"}.isdisjoint(cells))


def tick_boxes(
    table: Table, columns: list[int], known: KnownIds, respondents: int
) -> tuple[list[Question], list[Question]]:
    """The questions whose boxes are people, and those whose boxes may be.

    Columns that must not then be read as ids are given their use here.
    """
    is_chosen = bool(table.options.columns.get("contacts"))
    # Kobo's labels, with their spaces, cannot be split from the cell that lists them.
    parents = tuple(f"{table.header[column]}/" for column in columns) if is_chosen else ()
    columns = sorted({*columns, *(i for i in table.filled if table.header[i].startswith(parents))})
    found, doubtful = [], []
    for stem, boxes in _families(table, columns, known).items():
        people = list(boxes.values())
        parent = next((i for i in table.filled if table.header[i] == stem and i not in boxes), None)
        if not _are_boxes(table, stem, boxes, parent):
            continue
        name = re.split(r"[-/]", stem)[-1] if table.is_form_export and " " not in stem else stem
        question = Question(name, list(boxes), people)
        is_asked = (
            is_chosen or names_contacts(name) or bool(CONTACT_COLUMN.fullmatch(f"{fold(name)}1"))
        )
        matched = sum(person in known.ids for person in people)
        is_counted = all(
            x.isdecimal() and int(x) <= len(people) for x in people if len(x) < 3
        ) and (sum(len(x) < 3 and x.isdecimal() for x in people) * 2 > len(people))
        fits = matched * 2 >= min(len(people), respondents) and (
            not is_counted or len(people) * 2 >= respondents
        )
        # Words are no evidence by their shape: partner_drugs and partner_prison are not people.
        is_alike = all(shape(person) in known.shapes for person in people[:2]) and (
            is_chosen or matched > 0 or "9" in shape(people[0])
        )
        if parent is not None and (is_asked or fits) and _lists_the_same(table, parent, people):
            table.use(REPEATED, *boxes)
        elif (fits and (is_asked or not is_counted)) or (
            is_asked and is_alike and (is_chosen or not is_counted)
        ):
            found.append(question)
            _refuse_slips(table, boxes)
            table.use(REPEATED, parent)
        elif fits:
            doubtful.append(question)
        elif is_asked:
            table.use(LEFT_OUT, *boxes)
            if parent is None:
                table.warnings.append(
                    gettext(
                        "%(file)s: left out “%(column)s” and the columns like it, which say yes "
                        "or no under headings that are nobody's id."
                    )
                    % {"file": table.name, "column": table.header[min(boxes)]}
                )
    hostile = [q for q in found if is_hostile(q.name) and not is_chosen]
    return [q for q in found if q not in hostile], doubtful + hostile


def _refuse_slips(table: Table, columns: Iterable[int]) -> None:
    for column in columns:
        for text in not_yes_or_no(cells := _answers(table, column)):
            raise table.blame(column)(
                cells.index(text),
                gettext("“%(text)s” is neither 0 nor 1. Correct it.") % {"text": text[:40]},
            )


def _families(table: Table, columns: list[int], known: KnownIds) -> dict[str, dict[int, str]]:
    """For each question of yes and no, its columns with the choice that each stands for."""
    boxes = [column for column in columns if _is_box(table, column, known)]
    if len(boxes) < 2:
        return {}
    # REDCap and Stata write an id in a heading in lower case, with _ for its punctuation.
    ids = sorted(known.ids)
    person = dict(zip(bare_all(ids), ids, strict=True))
    splits = {column: list(_splits(table, column)) for column in boxes}
    stems = {
        next((stem for stem, choice in found if bare(choice) in person and choice[:1] != "_"), None)
        for found in splits.values()
    }
    families: dict[str, dict[int, str]] = defaultdict(dict)
    for column, found in splits.items():
        fitting = [(stem, x) for stem, x in found if stem in stems and bare(x) in person]
        fitting += [(stem, x) for stem, x in found if stem and stem in stems]
        fitting += [(stem, x) for stem, x in found[::-1] if stem]
        if fitting:
            stem, choice = fitting[0]
            is_negative = table.header[column].removeprefix(stem) in (
                f"__{choice}",
                f"____{choice}",
                f"/-{choice}",
            )
            spelt = choice if choice in known.ids else person.get(bare(choice), choice)
            families[stem][column] = f"-{choice}" if is_negative else spelt
    return {stem: found for stem, found in families.items() if len(found) > 1}


def _splits(table: Table, column: int) -> Iterator[tuple[str, str]]:
    """Each way to read a heading as a question and a choice, the longest choice first."""
    heading, label = table.header[column], table.labels[column]
    if labelled := _REDCAP_LABEL.fullmatch(heading):
        yield labelled[1], labelled[2]
        return
    if " - " in label and "_" in heading:
        # Qualtrics numbers the choices in the heading, and names them in the row below.
        yield heading.rpartition("_")[0], label.rpartition(" - ")[2]
    yield "", heading
    for mark in _BETWEEN.finditer(heading):
        if mark.start() and heading[mark.end() :]:
            yield heading[: mark.start()], heading[mark.end() :].lstrip("_").removesuffix("]")


def _are_boxes(table: Table, stem: str, boxes: dict[int, str], parent: int | None) -> bool:
    """Under friend1 and friend2, 1 and 0 may also be the person 1 and nobody."""
    numbered = re.compile(rf"{re.escape(stem)}[_. ]?\d+", re.IGNORECASE)
    if (
        any(
            numbered.fullmatch(table.header[i]) and i not in boxes and i not in table.uses
            for i in table.filled
        )
        and stem
    ):
        return False
    if parent is not None or not all(numbered.fullmatch(table.header[i]) for i in boxes):
        return True
    _, *later = boxes
    return any(any(ticks(table, column)) for column in later) or any(
        text.isalpha() and text.lower() in YES for text in table.cells(min(boxes))
    )


def _lists_the_same(table: Table, parent: int, people: list[str]) -> bool:
    """The cell that lists the choices is better than the boxes, as it keeps their order."""
    listed = {part for text in table.cells(parent) for part in text.split()}
    return bool(listed) and set(bare_all(sorted(listed))) <= set(bare_all(people))
