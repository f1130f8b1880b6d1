"""Which columns of a wide table hold the people named, going by their headings and values."""

import re
from collections import defaultdict

from surveyplan.files.accounts import LEFT_OUT
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.columns import CONTACT_COLUMN, fold
from surveyplan.files.evidence import (
    KnownIds,
    Likeness,
    is_detail,
    is_hostile,
    is_yes_or_no,
    names_contacts,
    words_of,
)
from surveyplan.files.interviews.records import Question
from surveyplan.files.interviews.tick_boxes import tick_boxes, ticks
from surveyplan.files.left_out import holds_people, warn_of_people
from surveyplan.files.relations import choose_relations
from surveyplan.files.sources import listed
from surveyplan.files.systems import REDCAP, labels_hint
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext

LISTS = {"friends", "contacts", "alters", "neighbours", "neighbors", "nominations", "nominees"}
#: Enough rows to judge a column by.
_ROWS = 1000


class NoContacts(Unclear):
    """No column is known to hold people named."""


def headed_as_contacts(table: Table) -> list[int]:
    """The columns headed like friend1 or friends, and not like age_friend1."""
    return [
        column
        for column, key in enumerate(table.keys)
        if (CONTACT_COLUMN.fullmatch(key) or key in LISTS)
        and not is_detail(table.questions[column])
    ]


def find_questions(table: Table, person: int, people: list[str]) -> list[Question]:
    """The questions to read. Columns that may hold people too are warned of."""
    known = KnownIds([*people, *table.options.roster_ids])
    is_chosen = bool(table.options.columns.get("contacts"))
    chosen = table.chosen("contacts")
    if table.system == REDCAP and table.options.columns.get("target"):
        chosen, is_chosen = table.chosen("target"), True
    free = table.unread()
    boxes, doubtful = tick_boxes(table, chosen if is_chosen else free, known, len(set(people)))
    free = [
        column
        for column in table.unread()
        if not any(column in q.columns for q in boxes + doubtful)
    ]
    if is_chosen:
        columns = [
            column
            for column in chosen
            if column in free or not (table.questions[column] or column in table.uses)
        ]
    elif "contacts" in table.options.columns:
        columns = []
    elif table.has_header:
        columns = _contact_columns(table, free, known, people[:_ROWS], bool(boxes))
    else:
        columns = free
    found = sorted([*_by_question(table, columns), *boxes], key=lambda q: q.columns[0])
    if not found and len(doubtful) == 1 and _is_square(table, doubtful[0], people):
        found, doubtful = doubtful, []
        table.warnings.append(
            gettext("%(file)s: “%(value)s” was read as a tick box for each person.")
            % {"file": table.name, "value": found[0].name}
        )
    if not found:
        raise _no_contacts(table, free, known, people[:_ROWS], doubtful)
    every = [column for question in found for column in question.columns]
    found = _chosen_questions(table, found, is_chosen)
    for question in found:
        table.use("contacts" if question.ticked is None else "tick boxes", *question.columns)
    if not is_chosen and table.has_header:
        named = (part for i in columns for x in table.cells(i, _ROWS) for part in known.parts(x))
        unread = {i: table.cells(i, _ROWS) for i in free if i not in every and i not in table.uses}
        warn_of_people(
            table, unread, KnownIds([*known.ids, *named]), [people[:_ROWS]], every, person
        )
        for question in doubtful[:3]:
            table.warnings.append(
                Advice(
                    gettext(
                        "%(file)s: left out “%(column)s” and the tick boxes beside it, which "
                        "are numbered like the people."
                    )
                    % {"file": table.name, "column": table.header[question.columns[0]]},
                    _choice(
                        table,
                        gettext("If each box is a person, read them too"),
                        every + question.columns,
                    ),
                )
            )
    return found


def _contact_columns(
    table: Table, free: list[int], known: KnownIds, people: list[str], has_boxes: bool
) -> list[int]:
    headed = set(headed_as_contacts(table))
    if table.system == REDCAP:
        headed.add(table.known_as("target", list(table.uses)) or -1)
    families = _families(table, free)
    cells = {i: table.cells(i, _ROWS) for i in free}
    pooled = {stem: [x for i in group for x in cells[i]] for stem, group in families.items()}
    likeness = {stem: known.likeness(values, [people]) for stem, values in pooled.items()}
    sure = [stem for stem, group in families.items() if group[0] in headed]
    if any(likeness[stem] for stem in sure) or has_boxes:
        # Beside real names, a count of friends or a rating of each is no list of people.
        sure = [
            stem
            for stem in sure
            if not _describes_another(stem, families, cells, sure)
            and (likeness[stem] or not _is_scale(pooled[stem], known, len(people)))
        ]
    found = list(sure)
    for stem in families:
        if not likeness[stem] and _describes_another(stem, families, cells, sure):
            table.use(LEFT_OUT, *families[stem])
    for stem, group in families.items():
        heading = table.questions[group[0]]
        if stem in sure or is_hostile(heading) or _describes_another(stem, families, cells, sure):
            continue
        is_rating = any(_is_beside(families[other], group, cells) for other in sure)
        if is_rating and likeness[stem] < Likeness.SURE:
            continue
        has_lists = any(known.parts(x)[1:] for x in pooled[stem]) and known.are_alike(pooled[stem])
        is_several = len(group) > 1 or bool(re.search(r"\d$", heading))
        is_plain = likeness[stem] == Likeness.SURE and bool(sure or table.system)
        if names_contacts(heading) and (is_plain or has_lists or (is_several and likeness[stem])):
            found.append(stem)
    if not (found or has_boxes):
        found = [
            stem
            for stem, group in families.items()
            if len(group) > 1
            and likeness[stem] == Likeness.SURE
            and not is_hostile(stem)
            and not is_detail(table.questions[group[0]])
        ]
        if found:
            headings = listed(table.header[i] for stem in found for i in families[stem])
            table.warnings.append(
                gettext("%(file)s: read as people named, since they hold ids: %(column)s.")
                % {"file": table.name, "column": headings}
            )
    return sorted(column for stem in found for column in families[stem])


def _families(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """The columns whose headings differ only in their numbers."""
    families = defaultdict(list)
    for column in columns:
        families[re.sub(r"\d+", "#", table.keys[column])].append(column)
    return families


def _describes_another(
    stem: str, families: dict[str, list[int]], cells: dict[int, list[str]], contacts: list[str]
) -> bool:
    """Whether it is like rel_alter1 beside alter1: filled in just where that is."""
    return "#" in stem and any(
        other != stem and other in stem and _is_beside(families[other], families[stem], cells)
        for other in contacts
    )


def _is_beside(names: list[int], others: list[int], cells: dict[int, list[str]]) -> bool:
    """Whether the other columns are filled in just where a name is, as a rating of each is."""

    def filled(columns: list[int]) -> list[list[bool]]:
        return [[x not in ("", "0", "NA") for x in cells[i]] for i in columns]

    return filled(names) == filled(others) and not all(map(all, filled(names)))


def _is_scale(cells: list[str], known: KnownIds, people: int) -> bool:
    values = {text for text in cells if text and text != "NA"}
    is_small = all(text.isdecimal() and int(text) <= 10 for text in values)
    if not values:
        return False
    return not known.are_alike(values) or (
        is_small and (people > 20 or values.isdisjoint(known.ids)) and people > 2
    )


def _by_question(table: Table, columns: list[int]) -> list[Question]:
    """friend1, friend2 and advice1 are two questions, as are net11, net12 and net21, net22."""
    found: dict[str, list[int]] = defaultdict(list)
    for family in _families(table, columns).values():
        numbers = [re.findall(r"\d+", table.questions[column]) for column in family]
        is_grid = all(len(x) == 1 and re.fullmatch("[1-9]{2}", x[0]) for x in numbers)
        is_grid = is_grid and all(
            x[0][1] == "1" or [str(int(x[0]) - 1)] in numbers for x in numbers
        )
        for column, digits in zip(family, numbers, strict=True):
            heading = table.questions[column]
            if is_grid:
                name = fold(heading.partition(digits[0])[0]) + digits[0][0]
            elif digits[1:]:
                name = heading[: heading.rindex(digits[-1])].rstrip("_-./ ")
            else:
                name = re.split(r"\d", table.keys[column])[0] if digits else heading
            found[name if table.has_header else ""].append(column)
    return [Question(name, group) for name, group in found.items()]


def _chosen_questions(table: Table, found: list[Question], is_chosen: bool) -> list[Question]:
    if is_chosen and not table.options.relation:
        return found
    names = list(dict.fromkeys(question.name for question in found))
    # net1 and net2 are plainly one list of questions.
    is_mixed = len({words_of(name)[:1] for name in names}) > 1
    chosen = choose_relations(
        table.name, names, table.options, table.warnings if is_mixed else None
    )
    return [question for question in found if question.name in chosen]


def _is_square(table: Table, question: Question, people: list[str]) -> bool:
    """Whether there is a box for each respondent, and none of them ticked their own."""
    column_of = dict(zip(question.ticked or (), question.columns, strict=False))
    if column_of.keys() != set(people) or is_detail(question.name) or is_hostile(question.name):
        return False
    return not any(ticks(table, column_of[person])[row] for row, person in enumerate(people))


def _choice(table: Table, label: str, columns: list[int]) -> Choice:
    return Choice(label, columns={"contacts": table.pointer(*sorted(columns))})


def _no_contacts(
    table: Table, free: list[int], known: KnownIds, people: list[str], doubtful: list[Question]
) -> NoContacts:
    likely = [i for i in free if holds_people(table, i, table.cells(i, _ROWS), known, [people])]
    groups = [group for group in (likely, *(q.columns for q in doubtful[:2])) if group]
    boxes = [table.header[i] for i in headed_as_contacts(table) if is_yes_or_no(table.cells(i))]
    return NoContacts(
        gettext(
            "%(file)s: it is not clear which columns hold the people named. Its columns are: "
            "%(columns)s. Choose them, such as friend* (--column contacts=HEADING)."
        )
        % {"file": table.name, "columns": listed(table.header, 30)}
        + (
            " "
            + gettext("These say only yes or no, and their headings are nobody's id: %(columns)s.")
            % {"columns": listed(boxes)}
        )
        * bool(boxes)
        + (
            " "
            + gettext("If they are in a repeat, give the whole export: the zip, or Kobo's XLSX.")
        )
        * table.is_form_export
        + labels_hint(table.system, table.headings),
        *(
            _choice(
                table,
                gettext("Read %(column)s as people named")
                % {"column": listed((f"“{table.header[i]}”" for i in group), 4)},
                group,
            )
            for group in groups
        ),
    )
