"""Tables of pairs, in which a column says whether each pair is a tie."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from surveyplan.files.accounts import LEFT_OUT, WEIGHT
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import clean, is_number
from surveyplan.files.columns import WEIGHT_HEADINGS
from surveyplan.files.evidence import (
    BLANK,
    NO,
    is_detail,
    is_hostile,
    is_yes_or_no,
    not_yes_or_no,
    words_of,
)
from surveyplan.files.relations import choose_relations
from surveyplan.files.sources import listed
from surveyplan.files.spans import Spans
from surveyplan.files.tables import Table
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext, grouped

Signs = NDArray[np.int8]
_NEGATIVE, _ZERO, _POSITIVE, _UNKNOWN = -1, 0, 1, 2
#: A heading with one of these words is about the tie itself.
_TIE = {"tie", "ties", "tied", "link", "linked", "edge", "connected", "connection", "adjacent"}
_TIE |= {"nominated", "nomination", "named", "exists", "sign", *WEIGHT_HEADINGS} - {"p"}
#: With one of these, it may be about the tie, or say what kind of tie it is.
_PERHAPS = ("friend", "know", "talk", "advi", "contact", "relat", "trust", "present", "chose")
_RATINGS = {"rating", "score", "closeness", "strength", "status", "type"}


def _spelt(texts: set[str]) -> NDArray[np.uint64]:
    cases = {
        case(text) for text in texts for case in (str.lower, str.upper, str.title, str.capitalize)
    }
    return np.sort(Spans.of([*cases, *["NaN"] * ("nan" in texts)]).words()[0])


def _among(words: NDArray[np.uint64], ordered: NDArray[np.uint64]) -> NDArray[np.bool_]:
    """np.isin is slower, and loads numpy.ma."""
    return ordered.take(np.searchsorted(ordered, words), mode="clip") == words


_ZEROS = _spelt(NO | {f"0{point}{'0' * n}" for point in ".," for n in range(1, 7)})
_BLANKS = _spelt(BLANK | {"n/a"})
_MISSING = _spelt({*(digit * n for digit in "789" for n in (2, 3)), "97", "98", "997", "998", "dk"})


def possible_columns(table: Table, site: int | None) -> list[int]:
    """The columns that could say that a row is no tie: those of numbers, or of yes and no."""
    if "tie" in table.options.columns:
        return table.chosen("tie")
    weights = [column for column, use in table.uses.items() if use == WEIGHT]
    found = []
    for column in [*table.unread(), *weights]:
        numbers = (is_number(row[column]) or row[column].lower() in BLANK for row in table.sample)
        if column != site and (_is_binary(table, column) or all(numbers)):
            found.append(column)
    return found


def _is_binary(table: Table, column: int) -> bool:
    cells = set(table.labelled(column, [row[column] for row in table.sample]))
    is_signed = any(cell.startswith("-") for cell in cells) and "0" not in cells
    return is_yes_or_no(cells) or not (
        not_yes_or_no(cells) or is_signed or _is_amount(table, column)
    )


def signs_of(table: Table, column: int, cells: Sequence[str]) -> Signs:
    if not isinstance(cells, Spans) or cells.has_padding():
        labels = table.value_labels.get(column, {})
        texts = [labels[x] if labels.get(x, "").lower() in NO else x for x in map(clean, cells)]
        cells = Spans.of(texts)
    first = Spans(cells.data, cells.starts, np.minimum(cells.ends, cells.starts + 8)).words()[0]
    signs = np.where(first & np.uint64(0xFF) == ord("-"), _NEGATIVE, _POSITIVE).astype(np.int8)
    signs[_among(first, _BLANKS)] = _UNKNOWN
    signs[zeros := _among(first, _ZEROS)] = _ZERO
    if _is_binary(table, column):
        signs[_among(first, _MISSING)] = _UNKNOWN
    # Eight bytes do not tell 0.0000001 from 0.
    for row in np.flatnonzero(zeros & (cells.ends - cells.starts > 8)):
        if is_number(cells[row]) and float(cells[row].replace(",", ".")):
            signs[row] = _POSITIVE
    return signs


def keep_ties(table: Table, ties: Ties, signs: dict[int, Signs]) -> None:
    """Drop the rows that are no tie, and say so where a column may mean that."""
    every_pair = bool(table.unread() or signs) and _lists_every_pair(ties)
    if "tie" in table.options.columns:
        columns = list(signs)
    else:
        columns = _tie_columns(table, signs, every_pair)
    if not columns:
        if "tie" not in table.options.columns and _warn_of_two_codes(
            table, list(signs), every_pair
        ):
            return
        if (
            every_pair
            and len(ties.labels) > 4
            and "tie" not in table.options.columns
            and table.unread()
        ):
            table.warnings.append(
                gettext(
                    "%(file)s lists every pair of people, and each was read as a tie. If a column "
                    "says which are ties, make it 0 or 1, or choose it (--column tie=HEADING)."
                )
                % {"file": table.name}
            )
        return
    names = {table.header[column]: column for column in columns}
    if not ties.questions:
        chosen = choose_relations(table.name, list(names), table.options, table.warnings)
        columns = [names[name] for name in chosen]
    blank_is_no = every_pair or "tie" in table.options.columns
    rows = [
        np.flatnonzero(
            (signs[column] == _POSITIVE)
            | ((signs[column] == _UNKNOWN) & (not blank_is_no and _is_amount(table, column)))
        )
        for column in columns
    ]
    kept = np.unique(np.concatenate(rows))
    if "tie" not in table.options.columns:
        table.warnings.append(
            Advice(
                gettext(
                    "%(file)s: %(count)s of %(other_count)s rows are no tie, going by %(column)s."
                )
                % {
                    "file": table.name,
                    "count": grouped(len(ties.sources) - len(kept)),
                    "other_count": grouped(len(ties.sources)),
                    "column": listed(f"“{table.header[c]}”" for c in columns),
                },
                Choice(gettext("Or read every row as a tie"), columns={"tie": ""}),
            )
        )
    table.use("tie", *(column for column in columns if column not in table.uses))
    if ties.questions:
        ties.take(kept)
        return
    ties.take(np.concatenate(rows))
    ties.questions = [table.header[column] for column in columns]
    ties.beside["question"] = np.repeat(np.arange(len(rows)), list(map(len, rows)))


def _warn_of_two_codes(table: Table, columns: list[int], every_pair: bool) -> bool:
    """Many surveys code yes and no as 1 and 2, and only their makers know which is which."""
    for column in set(columns).intersection(table.unread()):
        words = words_of(table.header[column])
        is_named = not (_TIE.isdisjoint(words) or _is_amount(table, column))
        if {row[column] for row in table.sample} - {""} == {"1", "2"} and (is_named or every_pair):
            table.use(LEFT_OUT, column)
            about = {"file": table.name, "column": table.header[column]}
            text = gettext("%(file)s: every row is read as a tie, whether “%(column)s” is 1 or 2.")
            label = gettext("Read a tie only where “%(column)s” is 1")
            only = Choice(label % about, columns={"question": table.pointer(column)}, relation="1")
            table.warnings.append(Advice(text % about, only))
            return True
    return False


def _is_amount(table: Table, column: int) -> bool:
    return table.keys[column] in WEIGHT_HEADINGS


def _tie_columns(table: Table, signs: dict[int, Signs], every_pair: bool) -> list[int]:
    strong, doubtful, faint = [], [], []
    for column, found in signs.items():
        words = set(words_of(table.header[column]))
        is_binary = _is_binary(table, column)
        has_blanks = (found == _UNKNOWN).any() and (found == _POSITIVE).any()
        is_named = bool(words & _TIE) and (
            _is_amount(table, column) or not (is_detail(table.header[column]) or "id" in words)
        )
        says_no = (found <= _ZERO).any() or (
            has_blanks and (every_pair or (is_named and is_binary))
        )
        if not says_no or (table.uses.get(column) == WEIGHT and not every_pair):
            continue
        if _is_amount(table, column) and not (every_pair or (found == _NEGATIVE).any()):
            # In a list of ties, a weight of 0 may be a tie too weak to measure.
            faint.append(column)
        elif is_named:
            strong.append(column)
        elif (every_pair and not _is_about_people(table, column)) or (
            is_binary and any(word.startswith(_PERHAPS) for word in words)
        ):
            doubtful.append(column)
        elif is_binary or (
            (found == _NEGATIVE).any() and (words & _RATINGS or not is_detail(table.header[column]))
        ):
            faint.append(column)
    if strong or (every_pair and len(doubtful) == 1 and not is_hostile(table.header[doubtful[0]])):
        chosen = strong or doubtful
        faint = [column for column in doubtful if column not in chosen]
    elif doubtful and table.options.relation and not table.role("question"):
        return doubtful
    elif doubtful:
        raise Unclear(
            gettext("%(file)s: %(column)s may say which rows are ties.")
            % {"file": table.name, "column": _quoted(table, doubtful)},
            *(_only_where(table, column) for column in doubtful[:5]),
            Choice(gettext("Or read every row as a tie"), columns={"tie": ""}),
        )
    else:
        chosen = []
    if faint:
        text = (
            gettext("%(file)s: rows were kept also where %(column)s is 0, no or below 0.")
            if chosen
            else gettext(
                "%(file)s: every row is read as a tie, also where %(column)s is 0, no or below 0."
            )
        )
        table.warnings.append(
            Advice(
                text % {"file": table.name, "column": _quoted(table, faint)},
                *(_only_where(table, column) for column in faint[:3]),
            )
        )
    return chosen


def _is_about_people(table: Table, column: int) -> bool:
    """Such as same_sex or ego_age."""
    return not {"same", "ego", "alter", "diff"}.isdisjoint(words_of(table.header[column]))


def _quoted(table: Table, columns: list[int]) -> str:
    return listed(f"“{table.header[column]}”" for column in columns)


def _only_where(table: Table, column: int) -> Choice:
    return Choice(
        gettext("Read a tie only where “%(column)s” is yes or above 0")
        % {"column": table.header[column]},
        columns={"tie": table.pointer(column)},
    )


def _lists_every_pair(ties: Ties) -> bool:
    """In each group of such a table, everyone stands as often as everyone else."""
    count = len(ties.labels)
    if len(ties.sources) < 3:
        return False
    rows = np.bincount(ties.sources, minlength=count) + np.bincount(ties.targets, minlength=count)
    people = int(np.count_nonzero(rows))
    step = 1 + len(ties.sources) // 10_000
    at_source, at_target = rows[ties.sources[::step]], rows[ties.targets[::step]]
    if np.mean((at_source == at_target) & (at_source > 2)) > 0.9:
        return True
    if np.bincount(ties.sources).max() < people - 1:
        return False
    # Where only some answered, each of them has a row for everyone.
    pairs = np.unique(ties.sources.astype(np.int64) * count + ties.targets)
    answers = np.bincount(pairs // count)
    return (
        people > 3
        and len(answers[answers > 0]) > 1
        and bool(np.median(answers[answers > 0]) >= people - 1)
    )
