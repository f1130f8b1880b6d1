"""Reach by a roster column, in groups too large to single anyone out."""

import base64
import math
import re
import zlib
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from surveyplan.models import Study
from surveyplan.studies.roster import current_people

SITE = "site"
# Columns whose numbers are names, so that a band of them would mean nothing.
_LABELS = re.compile(r"(?i)(^|[ _])(site|village|household|hh|hhid|id|no|number|code)$")
SMALLEST_GROUP, _MOST_GROUPS, _BANDS = 5, 100, 4


class Group(NamedTuple):
    label: str
    people: int
    reached: float

    @property
    def share(self) -> float:
        return self.reached / self.people


def pack_chances(chances: np.ndarray) -> str:
    """Each person's chance of being reached, by number, as text for a stored result."""
    return base64.b64encode(zlib.compress(chances.astype("<f2").tobytes())).decode()


def unpack_chances(packed: str) -> np.ndarray:
    return np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<f2").astype(np.float64)


class Columns:
    """The roster's columns, each as {value: the numbers of the people who have it}."""

    def __init__(self, study: Study, people: int | None = None) -> None:
        rows = current_people(study)
        if people is not None:
            rows = rows.filter(number__lt=people)
        self._everyone: set[int] = set()
        self._values: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, site, attributes in rows.values_list("number", "site", "attributes"):
            self._everyone.add(number)
            for column, value in (attributes | {SITE: site}).items():
                if value:
                    self._values[column][str(value)].append(number)

    @property
    def attributes(self) -> list[str]:
        return sorted(set(self._values) - {SITE})

    def groupable(self) -> list[str]:
        """Those that part people into groups, the ones with fewest groups first."""
        sizes = {column: len(self._groups(column)) for column in self._values}
        return sorted(
            (column for column in sizes if sizes[column] > 1), key=lambda c: (sizes[c], c)
        )

    def reach(self, column: str, chances: np.ndarray) -> list[Group]:
        groups = self._groups(column)
        rest = self._everyone.difference(*groups.values())
        if len(rest) >= SMALLEST_GROUP:
            groups["Other or not given"] = list(rest)
        return [
            Group(label, len(members), float(chances[members].sum()))
            for label, members in groups.items()
        ]

    def _groups(self, column: str) -> dict[str, list[int]]:
        values = self._values[column]
        if (
            not _LABELS.search(column)
            and len(values) > 3 * _BANDS
            and all(map(_is_quantity, values))
        ):
            values = _in_bands(values)
        else:
            values = dict(sorted(values.items()))
        large = [label for label in values if len(values[label]) >= SMALLEST_GROUP]
        kept = set(sorted(large, key=lambda label: -len(values[label]))[:_MOST_GROUPS])
        # A column such as the household leaves most people outside any group worth showing.
        if 2 * sum(len(values[label]) for label in kept) < sum(map(len, values.values())):
            return {}
        return {label: values[label] for label in large if label in kept}


def _is_quantity(text: str) -> bool:
    """Longer numbers are phones and ids, and the edge of a band would give one away."""
    try:
        return math.fabs(float(text)) < 1e6
    except ValueError:
        return False


def _in_bands(values: dict[str, list[int]]) -> dict[str, list[int]]:
    """Quarters of the people, such as “18 to 29”."""
    total, before = sum(map(len, values.values())), 0
    bands: dict[int, list[str]] = defaultdict(list)
    for value in sorted(values, key=float):
        bands[before * _BANDS // total].append(value)
        before += len(values[value])
    return {
        band[0] if len(band) == 1 else f"{band[0]} to {band[-1]}": [
            number for value in band for number in values[value]
        ]
        for band in bands.values()
    }
