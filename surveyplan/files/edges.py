"""An edge list: one row a tie."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import edge_people, size_limits
from surveyplan.files.accounts import DIRECTION, WEIGHT
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import is_number, is_total, read_numbers
from surveyplan.files.columns import WEIGHT_HEADINGS, fold
from surveyplan.files.edge_columns import OtherColumns, as_wide
from surveyplan.files.grids import Block
from surveyplan.files.numbering import Numbering
from surveyplan.files.sources import listed
from surveyplan.files.tables import Table
from surveyplan.files.ties import Indices, Ties
from surveyplan.files.translation import gettext, grouped

_GOES_WITH = {"j": "i", "v": "u", "v2": "v1", "b": "a"}
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


def end_columns(table: Table) -> tuple[int, int] | None:
    """The two columns of people, if the header or the user names them."""
    target = table.role("target")
    source = table.role("source", [target])
    if (
        target is not None
        and table.keys[target] in _GOES_WITH
        and "source" not in table.options.columns
    ):
        # Beside i and j, the respondent is whoever told of the tie.
        partner = table.find(_GOES_WITH[table.keys[target]])
        source = source if partner is None else partner
    if source is None and target is not None:
        source = table.role("id", [target])
    if target is None and table.options.columns.get("source"):
        target = table.role("id", [source]) if edge_people.is_recruiter(table, source) else None
    return None if source is None or target is None else (source, target)


def _ends_by_position(table: Table) -> tuple[int, int]:
    filled = [column for column in table.filled if column not in table.row_names]
    filled = filled if filled[1:] else table.filled
    if len(filled) < 2:
        raise InputError(
            gettext(
                "%(file)s has one column, and a tie needs two people. If it lists people, it "
                "is a roster; otherwise name its delimiter (--delimiter)."
            )
            % {"file": table.name}
        )
    chosen = [table.role(role) for role in ("source", "target") if role in table.options.columns]
    source, target = filled[:2]
    lengths = {sum(map(bool, row)) for row in table.sample}
    is_unclear = (
        len(filled) > 3 or table.known_as("name") is not None
        if table.has_header
        else len(filled) > 4 or (len(filled) > 3 and len(lengths) > 1)
    )
    shared = {pair: _overlap(table, *pair) for pair in combinations(filled[:40], 2)}
    likeliest = max(shared, key=shared.__getitem__)
    is_elsewhere = shared[likeliest] >= 0.4 and shared[source, target] < 0.1
    if chosen or ((is_unclear or is_elsewhere) and not table.options.layout):
        pairs = [likeliest] * (shared[likeliest] > 0.1) + [(source, target)] * (not is_unclear)
        raise Unclear(
            gettext(
                "%(file)s: it is not clear which columns hold the two people of a tie. Its "
                "columns are: %(columns)s. Head them “source” and “target”, or choose them "
                "(--column source=HEADING --column target=HEADING)."
            )
            % {"file": table.name, "columns": listed(table.header, 30)},
            *(_ends_choice(table, *pair) for pair in dict.fromkeys(pairs)),
            *as_wide(table),
        )
    first = table.sample[0] if table.sample else table.header
    if table.has_header and not table.row_names and table.options.header is None:
        table.warnings.append(
            Advice(
                gettext(
                    "%(file)s: took “%(column)s” and “%(other_column)s” as the headings "
                    "of source and target."
                )
                % {
                    "file": table.name,
                    "column": table.header[source],
                    "other_column": table.header[target],
                },
                Choice(gettext("Or read that row as people"), header=False),
            )
        )
    elif not table.has_header and table.options.header is None and not is_number(first[source]):
        table.warnings.append(
            Advice(
                gettext(
                    "%(file)s seems to have no header, so “%(value)s” and "
                    "“%(other_value)s” are people."
                )
                % {"file": table.name, "value": first[source], "other_value": first[target]},
                Choice(gettext("Or read that row as headings"), header=True),
            )
        )
    return source, target


def _overlap(table: Table, one: int, other: int) -> float:
    """The share of values that two columns have in common, as two columns of people do."""
    a, b = ({row[column] for row in table.sample} - {""} for column in (one, other))
    return len(a & b) / len(a | b) if min(len(a), len(b)) > 2 else 0


def _ends_choice(table: Table, source: int, target: int) -> Choice:
    return Choice(
        gettext("Read ties from “%(column)s” to “%(other_column)s”")
        % {"column": table.header[source], "other_column": table.header[target]},
        columns={"source": table.pointer(source), "target": table.pointer(target)},
    )


def _weight_column(table: Table, weight: str) -> int:
    if fold(weight) in ("weight", "weights") and table.find(weight) is None:
        found = (
            table.find(*WEIGHT_HEADINGS) if table.has_header else min(table.unread(), default=None)
        )
        if found is not None:
            return found
    return table.column(weight)


def read_edges(
    table: Table,
    weight: str | None,
    ends: tuple[int, int] | None = None,
    *,
    nominations: bool = False,
) -> Ties:
    ends = ends or end_columns(table) or _ends_by_position(table)
    if ends[0] == ends[1]:
        raise Unclear(
            gettext("%(file)s: source and target must be two different columns.")
            % {"file": table.name}
        )
    table.use("source", ends[0])
    table.use("target", ends[1])
    weight_column = _weight_column(table, weight) if weight else None
    table.use(WEIGHT, weight_column)
    table.use(DIRECTION, kind_column := _direction_column(table))
    others = OtherColumns(table)
    ties = _read_rows(table, ends, weight_column, kind_column, others)
    ties.columns = {"source": table.header[ends[0]], "target": table.header[ends[1]]}
    ties.nominations = nominations or fold(table.header[ends[0]]).startswith(
        ("ego", "respondent", "nominator")
    )
    _warn_of_counts(table, ties)
    edge_people.read_people(table, ties)
    no_source, no_target = (edge_people.is_blank(ties)[end] for end in (ties.sources, ties.targets))
    alone = _rows_with_one_person(table, ties, ends, no_source, no_target)
    if alone.size and not nominations:
        _warn_of_lone_sources(ties, alone)
    edge_people.drop_codes(table, ties, ends)
    as_written = ties.labels
    others.join_sites(ties)
    blank = edge_people.is_blank(ties)
    ties.respondents = np.zeros(len(ties.labels), np.bool_)
    ties.respondents[ties.sources] = True
    ties.take(~(blank[ties.sources] | blank[ties.targets]))
    others.keep_ties(ties)
    others.warn_of_ids(as_written, ends)
    if ties.weights is not None and (wrong := np.flatnonzero(~(ties.weights >= 0))).size:
        raise table.error(
            ties.beside["row"][wrong[0]],
            gettext("the weight is missing or below 0. Correct it, or remove the row."),
        )
    _settle_direction(table, ties)
    return ties


def _read_rows(
    table: Table,
    ends: tuple[int, int],
    weight_column: int | None,
    kind_column: int | None,
    others: OtherColumns,
) -> Ties:
    people = Numbering()
    pairs, numbers, weights, arrows, first_rows = [], [], [], [], []
    for block in table.blocks():
        numbers.append(rows := _as_array(block.numbers))
        found, new = people.add(edge_people.cells_of(table, block, ends))
        size_limits.check(table.name, len(people), size_limits.PEOPLE, gettext_noop("people"))
        first_rows.append(rows[new // 2])
        pairs.append(found)
        if weight_column is not None:
            blame = table.blame(weight_column, block.numbers)
            weights.append(read_numbers(block.columns[weight_column], blame, blank=np.nan))
        if kind_column is not None:
            arrows.append(_arrows(table, block, kind_column))
        others.add(block)
    if not pairs:
        raise InputError(
            gettext("%(file)s has a header and no ties below it.") % {"file": table.name}
        )
    # In the order of the file, so that a message names the first fault.
    rows_of = np.concatenate(first_rows)
    order = np.argsort(rows_of, kind="stable")
    place = np.argsort(order).astype(np.int32)
    ends_of = np.concatenate([place[found] for found in pairs]).reshape(-1, 2)
    ties = Ties(
        table.name, gettext_noop("edge list"), people.texts(order), ends_of[:, 0], ends_of[:, 1]
    )
    ties.rows, ties.warnings = rows_of[order], table.warnings
    ties.weights = np.concatenate(weights) if weights else None
    ties.mutual = ~np.concatenate(arrows) if arrows else None
    ties.beside = {"row": np.concatenate(numbers), **others.by_row()}
    return ties


def _as_array(numbers: Sequence[int]) -> Indices:
    if isinstance(numbers, range):
        return np.arange(numbers.start, numbers.stop, dtype=np.int32)
    return np.asarray(numbers, np.int32)


def _direction_column(table: Table) -> int | None:
    """Gephi's `Type`. A column of that name may also hold kinds of tie, such as "kin"."""
    column = table.find("type", "direction")
    if column is None or not any(fold(row[column]) in _DIRECTIONS for row in table.sample):
        return None
    return column


def _arrows(table: Table, block: Block, column: int) -> NDArray[np.bool_]:
    cells = block.columns[column]
    meaning = {}
    for cell in dict.fromkeys(cells):
        if fold(cell) and fold(cell) not in _DIRECTIONS:
            raise table.blame(column, block.numbers)(
                cells.index(cell),
                gettext("“%(cell)s” is not a direction. Write Directed or Undirected.")
                % {"cell": cell},
            )
        meaning[cell] = _DIRECTIONS.get(fold(cell), False)
    return np.fromiter(map(meaning.__getitem__, cells), np.bool_)


def _rows_with_one_person(
    table: Table,
    ties: Ties,
    ends: tuple[int, int],
    no_source: NDArray[np.bool_],
    no_target: NDArray[np.bool_],
) -> NDArray[np.intp]:
    """A source alone is a person without ties. A target alone is wrong, unless nobody sent them."""
    rows = ties.beside["row"]
    wrong = np.flatnonzero(no_source & ~no_target)
    if wrong.size and not edge_people.is_referral(table, ends):
        raise table.error(
            rows[wrong[0]], gettext("the source is empty. Fill it in, or remove the row.")
        )
    if wrong.size and is_total(ties.labels[ties.targets[wrong[-1]]]):
        ties.labels[ties.targets[wrong[-1]]] = ""
    alone = np.flatnonzero(no_target & ~no_source)
    last = ties.sources[alone[-1]] if alone.size else None
    is_sum = last is not None and is_total(ties.labels[last]) and last not in ties.targets
    if is_sum and np.count_nonzero(ties.sources == last) == 1:
        ties.warnings.append(
            gettext("%(file)s, row %(row)s: left out, as a total.")
            % {"file": table.name, "row": rows[alone[-1]]}
        )
        ties.labels[ties.sources[alone[-1]]], alone = "", alone[:-1]
    return alone


def _warn_of_lone_sources(ties: Ties, rows: NDArray[np.intp]) -> None:
    text = gettext(
        "%(file)s, row %(row)s: “%(id)s” has no target, so the row adds a person and no tie. "
        "Such rows: %(count)s."
    )
    first = {"row": ties.beside["row"][rows[0]], "id": ties.labels[ties.sources[rows[0]]]}
    ties.warnings.append(text % {"file": ties.name, "count": grouped(rows.size), **first})


def _warn_of_counts(table: Table, ties: Ties) -> None:
    """Some solvers' files open with the number of people and the number of ties."""
    if table.has_header or table.options.header is not None or len(ties.sources) < 5:
        return
    if ties.labels[ties.targets[0]] == str(len(ties.sources) - 1):
        ties.warnings.append(
            Advice(
                gettext("%(file)s: the first row was read as a tie.") % {"file": table.name},
                Choice(gettext("If it counts the people and the ties, leave it out"), header=True),
            )
        )


def _settle_direction(table: Table, ties: Ties) -> None:
    comments = "\n".join(table.comments)
    # KONECT's first line is sym, asym or bip.
    if comments.startswith("bip ") and not table.options.layout:
        raise Unclear(
            gettext(
                "%(file)s says that it is two-mode: its second column is groups or "
                "things, numbered apart from the people in its first."
            )
            % {"file": table.name},
            Choice(gettext("Read both columns as the same people"), layout="edges"),
        )
    if ties.mutual is not None:
        ties.directed = not ties.mutual.all()
    elif re.search(r"\bdirected\b|\Aasym\b", comments, re.IGNORECASE):
        # SNAP heads some of its mutual networks "Directed graph" too, so this settles nothing.
        ties.hint_if_mutual = gettext(
            "a comment calls the network directed, but ties are read as mutual."
        )
