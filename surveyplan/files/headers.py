"""Where a table starts: below any title, and with or without a header."""

import re
from statistics import median_low
from typing import NamedTuple

from surveyplan.files.cells import clean, is_number
from surveyplan.files.columns import headings_in, is_loose_header
from surveyplan.files.grids import Grid, Row

_SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 15


class Start(NamedTuple):
    headings: list[str] | None
    first_row: int
    #: The first rows of data, cleaned.
    rows: list[Row]


def find_header(grid: Grid, has_header: bool | None, warnings: list[str]) -> Start:
    rows = [(number, list(map(clean, cells))) for number, cells in grid.head(_SAMPLE_ROWS)]
    top = _top_row(rows)
    if top:
        title = " ".join(filter(None, rows[0][1]))[:60]
        warnings.append(
            f"{grid.name}: the table starts at row {rows[top][0]}; "
            f"what is above it (“{title}”) was taken as a title."
        )
    rows = rows[top:]
    number, first = rows[0]
    if has_header is None and not headings_in(first):
        # SNAP and graph-tool write the header as the last comment.
        above = [words for at, words in grid.comments if at < number]
        if above and len(above[-1]) == len(first) and headings_in(above[-1]) >= min(2, len(first)):
            return Start(list(map(clean, above[-1])), number, rows)
    if has_header is None:
        has_header = _is_header(first, [cells for _, cells in rows[1:]])
    if not has_header:
        return Start(None, number, rows)
    after = number + 1 + sum(cell.count("\n") for cell in first)
    return Start(first, rows[1][0] if rows[1:] else after, rows[1:])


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
    above_is_title = all(
        count < filled[best] or not any(map(is_number, cells))
        for cells, count in zip(candidates[:best], filled, strict=False)
    )
    if scores[best] and above_is_title and (scores[best] > 1 or filled[best] >= usual):
        if best == 0 or max(filled[:best]) < filled[best] or scores[best] > 1 or usual == 1:
            return best
    for position, cells in enumerate(candidates):
        is_prose = not any(map(is_number, cells)) and len(" ".join(cells).split()) > 1
        if not (is_prose and filled[position] == 1 < usual):
            return position
    return 0


def _shape(cell: str) -> str:
    return "9" if is_number(cell) else re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell))


def _is_header(first: list[str], rest: list[list[str]]) -> bool:
    words = [cell for cell in first if cell]
    below = {cell for row in rest for cell in row}
    if headings_in(first) >= 2:
        return True
    if is_loose_header(first) and below.isdisjoint(first[:2]):
        return True
    # The corner of an adjacency matrix is empty, and its columns are headed by its rows' names.
    down = [row[0] for row in rest]
    if len(first) > 2 and len(rest) > 1:
        if not first[0] and all(first[1:]) and any(down):
            return True
        if len(set(down)) == len(down) and first[: len(down)] == down and len(rest[0]) > len(first):
            return True
    if any(map(is_number, words)):
        return len(rest) > 1 and not is_number(first[0]) and first[1 : len(down) + 1] == down
    if headings_in(first):
        return below.isdisjoint(cell for cell in words if headings_in([cell]))
    for column, cell in enumerate(first):
        shapes = {_shape(row[column]) for row in rest if column < len(row) and row[column]}
        if cell and cell not in below and shapes and all("9" in shape for shape in shapes):
            if _shape(cell) not in shapes and cell != "NA":
                return True
    return False
