"""The groups into which roster columns divide one site. No heading is read for its meaning."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from solver.survey.coins import People

#: So many people, the first drawn, stand for their site. A choice then costs the same in any site.
SAMPLED = 200
# Groups must average so many of the sample. Numbers with more values than this go in bands.
_FEWEST_MEMBERS, _MOST_NUMBERS, _BANDS = 5, 12, 4

#: For each of these people, their cells by column.
Cells = Callable[[list[int]], Sequence[Mapping[str, str]]]


class SiteGroups:
    """Group 0 of each column is for an empty cell, or a value that nobody in the `sample` has."""

    def __init__(self, cells: Cells, sample: list[int]) -> None:
        rows = cells(sample)
        self._cells = cells
        self._readers = {
            name: reader
            for name in sorted({name for row in rows for name in row})
            if (reader := _reader([row.get(name, "") for row in rows]))
        }
        self._known = dict(zip(sample, map(self._read, rows), strict=True))

    def __call__(self, people: People) -> People:
        """A row for each of the `people`, with their group in each column that divides the site."""
        if not self._readers:
            return np.zeros((len(people), 0), np.int64)
        distinct, places = np.unique(people, return_inverse=True)
        if new := [person for person in distinct.tolist() if person not in self._known]:
            self._known.update(zip(new, map(self._read, self._cells(new)), strict=True))
        rows = [self._known[person] for person in distinct.tolist()]
        return np.array(rows, np.int64).reshape(-1, len(self._readers))[places]

    def _read(self, row: Mapping[str, str]) -> list[int]:
        return [reader(row.get(name, "")) for name, reader in self._readers.items()]


def _reader(cells: list[str]) -> Callable[[str], int] | None:
    """From a cell to its group, unless these `cells` make one group or only tiny ones."""
    groups = {cell: at for at, cell in enumerate(dict.fromkeys(filter(None, cells)), 1)}
    numbers = sorted(_number(cell) for cell in cells if cell)
    numeric = all(map(math.isfinite, numbers))
    if len(groups) < 2:
        return None
    many_numbers = numeric and len(groups) > _MOST_NUMBERS
    if len(groups) * _FEWEST_MEMBERS <= len(cells) and not many_numbers:
        return lambda cell: groups.get(cell, 0)
    if not numeric or len(numbers) < _BANDS * _FEWEST_MEMBERS:
        return None
    tops = [numbers[len(numbers) * band // _BANDS - 1] for band in range(1, _BANDS)]
    return lambda cell: 1 + bisect_left(tops, at) if math.isfinite(at := _number(cell)) else 0


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
