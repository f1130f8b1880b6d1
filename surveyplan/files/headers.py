"""Where a table starts: below any title, and with or without a header."""

from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from surveyplan.files.cells import clean, is_number
from surveyplan.files.codes import is_code
from surveyplan.files.columns import fold, headings_in, is_loose_header
from surveyplan.files.evidence import shape
from surveyplan.files.grids import Grid, Row, too_wide
from surveyplan.files.spelling import bare
from surveyplan.files.systems import qualtrics_header
from surveyplan.files.translation import gettext

_SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 15


class Start(NamedTuple):
    headings: list[str] | None
    first_row: int
    #: The first rows of data, cleaned.
    rows: list[Row]
    has_more: bool
    #: Each column's question in words, where the file has that too.
    labels: Sequence[str] = ()


def find_header(grid: Grid, has_header: bool | None, warnings: list[str]) -> Start:
    rows = [(number, list(map(clean, cells))) for number, cells in grid.head(_SAMPLE_ROWS)]
    has_more = len(rows) == _SAMPLE_ROWS
    # A title may stand above Qualtrics's rows too, and then its wording looks the best header.
    starts = range(min(len(rows), _MOST_TITLE_ROWS) if has_header is not False else 0)
    own = next(((at, found) for at in starts if (found := _own_header(rows[at:]))), None)
    if top := own[0] if own else _top_row(rows):
        title = " ".join(filter(None, rows[0][1]))[:60]
        warnings.append(
            gettext(
                "%(file)s: the table starts at row %(row)s; what is above it "
                "(“%(title)s”) was taken as a title."
            )
            % {"file": grid.name, "row": rows[top][0], "title": title}
        )
    rows = rows[top:]
    if own:
        headings, labels, count = own[1]
        after = rows[count][0] if rows[count:] else grid.height + 2
        return Start(headings, after, rows[count:], has_more, labels)
    number, first = rows[0]
    if has_header is None and len(rows) == 1 and len(first) > 3 and not first[0]:
        has_header = True
    if has_header is None and not headings_in(first):
        # SNAP and graph-tool write the header as the last comment.
        above = [words for at, words in grid.comments if at < number]
        if above and len(above[-1]) == len(first) and headings_in(above[-1]) >= min(2, len(first)):
            return Start(list(map(clean, above[-1])), number, rows, has_more)
    below = [cells for _, cells in rows[1:]]
    if has_header is not False and _counts_the_rest(first, below, has_header, has_more):
        if has_header is None:
            warnings.append(
                gettext("%(file)s, row %(number)s: left out, as it counts people and ties.")
                % {"file": grid.name, "number": number}
            )
        return Start(None, rows[1][0], rows[1:], has_more)
    is_from_r = bool(below) and grid.quotes_row(number) and grid.quotes_row(rows[1][0])
    if has_header is not False and _lacks_corner(first, below, is_from_r):
        has_header = has_header or is_from_r or None
        first = ["", *first]
    if not (_is_header(first, below) if has_header is None else has_header):
        return Start(None, number, rows, has_more)
    if _words_the_questions(below):
        text = gettext("%(file)s, row %(row)s: left out, as a second row of headings.")
        warnings.append(text % {"file": grid.name, "row": rows[1][0]})
        rows = [rows[0], *rows[2:]]
    # Rows longer than the header come from a delimiter in a cell, and their cells have shifted.
    for at, cells in rows[1:]:
        if any(cells[len(first) :]):
            raise too_wide(grid.name, at, len(first))
    after = number + 1 + sum(cell.count("\n") for cell in first)
    return Start(first, rows[1][0] if below else after, rows[1:], has_more)


def _own_header(rows: list[Row]) -> tuple[list[str], list[str], int] | None:
    """The headings, their wording and their number of rows, from a program that writes several."""
    if found := qualtrics_header(rows):
        return found
    # RDSAT gives the size of the sample, the coupons a person and the code for missing.
    words = [list(filter(None, cells)) for _, cells in rows[:2]]
    if [w.upper() for w in words[0]] != ["RDS"] or not "".join(words[-1][1:2]).isdecimal():
        return None
    coupons = [f"coupon{n + 1}" for n in range(min(int(words[1][1]), 99))]
    return ["id", "network size", "own coupon", *coupons, *words[1][3:]], [], 2


def _counts_the_rest(
    first: list[str], below: list[list[str]], has_header: bool | None, has_more: bool
) -> bool:
    """Some solvers' files open with the numbers of people and ties, in a row of another width."""
    counts = list(filter(None, first))
    widths = {sum(map(bool, cells)) for cells in below}
    if len(counts) > 3 or not all(map(str.isdecimal, counts)) or widths - {2, 3} or not below:
        return False
    is_count = int(counts[-1]) >= len(below) if has_more else int(counts[-1]) == len(below)
    if len(counts) == 1 and not has_more:
        is_count = int(counts[0]) == len({cell for cells in below for cell in cells[:2]})
    return len(counts) not in widths and (bool(has_header) or is_count)


def _words_the_questions(below: list[list[str]]) -> bool:
    """Whether the first row has phrases where every other has numbers or ids with digits."""
    if len(below) < 3 or not any(" " in cell for cell in below[0]):
        return False
    phrases = []
    for column, cell in enumerate(below[0]):
        cells = [row[column] for row in below[1:] if column < len(row) and row[column]]
        if cells and all("9" in shape(text) and " " not in text for text in cells):
            phrases.append(" " in cell or (cell.isalpha() and len(cell) > 2 and not is_code(cell)))
    return len(phrases) > 1 and all(phrases)


def _lacks_corner(first: list[str], below: list[list[str]], is_from_r: bool) -> bool:
    """R gives its column of row names no heading, not even an empty one."""
    if not any(row[-1] for row in below) or any(len(row) != len(first) + 1 for row in below):
        return False
    down = [cells[0] for cells in below]
    if is_from_r or len(below) < 2:
        return is_from_r and len(set(down)) == len(down)
    # Without R's quotes, 1,Devi, Asha under id,name is a comma in a name.
    is_numbered = all(map(str.isdecimal, down)) and len(set(down)) == len(down)
    is_shifted = all(any(map(str.isdigit, cells[1])) for cells in below)
    counting = [str(number + 1) for number in range(len(down))]
    fits = (down == counting and fold(first[0]) != "id") or (is_numbered and is_shifted)
    return down == first[: len(down)] or (fits and headings_in(first) > 1)


def _top_row(rows: list[Row]) -> int:
    filled = [sum(map(bool, cells)) for _, cells in rows]
    usual = median_low(filled[len(filled) // 2 :])
    candidates = [cells for _, cells in rows[:_MOST_TITLE_ROWS]]
    # A title such as "Village:, Hosur" holds a heading too, but fewer than the header does.
    scores = [
        min(headings_in(cells), 2) * (count >= min(usual, 2))
        for cells, count in zip(candidates, filled, strict=False)
    ]
    best = scores.index(max(scores))
    shorter = all(count < filled[best] for count in filled[:best])
    prose = [_is_prose(cells) for cells in candidates]
    if scores[best] > 1 and (shorter or all(prose[:best])):
        return best
    heads_a_list = usual == 1 and best < 3 and all(prose[:best])
    if scores[best] and filled[best] >= usual and (shorter or heads_a_list):
        return best
    # Split at its spaces, a title is wider than the table; otherwise it is one cell of words.
    is_even = len(set(filled[_MOST_TITLE_ROWS if filled[_MOST_TITLE_ROWS:] else 1 :])) == 1
    for position, cells in enumerate(candidates):
        is_lone = filled[position] == 1 < usual and len(" ".join(cells).split()) > 1
        is_wider = is_even and filled[position] > len(rows[-1][1]) + 1 and not scores[position]
        if not (prose[position] and (is_lone or (is_wider and any(map(is_number, rows[-1][1]))))):
            return position
    return 0


def _is_prose(cells: list[str]) -> bool:
    filled = list(filter(None, cells))
    return not any(map(is_number, filled[:1])) and sum(map(is_number, filled)) * 2 <= len(filled)


def _shape(cell: str) -> str:
    return "9" if is_number(cell) else shape(cell)


def _is_header(first: list[str], rest: list[list[str]]) -> bool:
    below = {cell for row in rest for cell in row}
    if _heads_a_matrix(first, rest):
        return True
    known = [cell for cell in first if headings_in([cell])]
    if (known or is_loose_header(first)) and not any(map(is_number, first)):
        # Someone called Friend1 or Target turns up again further down, and a heading does not.
        is_plain = any(cell.lower() in ("id", "source") for cell in known)
        return is_plain or below.isdisjoint(known or first[:2]) or len(set(known) - below) > 1
    if any(map(is_number, first)):
        return len(set(known) - below) > 1
    for column, cell in enumerate(first):
        shapes = {_shape(row[column]) for row in rest if column < len(row) and row[column]}
        stands_out = cell not in below and cell not in ("", "NA") and _shape(cell) not in shapes
        if stands_out and shapes and all("9" in shape for shape in shapes):
            return True
    return False


def _heads_a_matrix(first: list[str], rest: list[list[str]]) -> bool:
    """A matrix has an empty corner, or the names of its rows along its top."""
    left = next((i for i in range(len(first)) if any(any(row[i : i + 1]) for row in rest)), 0)
    corner, *across = first[left:]
    across = list(filter(None, across))
    if len(across) < 2 or len(rest) < 2 or is_number(corner):
        return False
    down = {row[left] for row in rest if len(row) > left}
    return not corner or (len(down) == len(rest) and set(map(bare, down)) <= set(map(bare, across)))
