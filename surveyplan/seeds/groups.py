"""Reach by a roster column, in groups too large to single anyone out."""

import base64
import math
import re
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

# Columns whose numbers are names, so that a band of them would mean nothing.
_LABELS = re.compile(r"(?i)(^|[ _])(site|village|household|hh|hhid|id|no|number|code)$")
SMALLEST_GROUP, _MOST_GROUPS, _BANDS = 5, 100, 4


def pack_chances(chances: np.ndarray) -> str:
    """Each person's chance of being reached, by number, as text for a stored result."""
    return base64.b64encode(zlib.compress(chances.astype("<f2").tobytes())).decode()


def unpack_chances(packed: str) -> np.ndarray:
    return np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<f2").astype(np.float64)


def groups_of(column: str, cells: Sequence[str]) -> dict[str, list[int]]:
    """The people in each group, by its label. Empty unless the column parts them into several."""
    values: dict[str, list[int]] = defaultdict(list)
    for number, cell in enumerate(cells):
        if cell:
            values[cell].append(number)
    if not _LABELS.search(column) and len(values) > 3 * _BANDS and all(map(_is_quantity, values)):
        values = _in_bands(values)
    else:
        values = dict(sorted(values.items()))
    large = [label for label in values if len(values[label]) >= SMALLEST_GROUP]
    kept = set(sorted(large, key=lambda label: -len(values[label]))[:_MOST_GROUPS])
    # A column such as the household leaves most people outside any group worth showing.
    if len(kept) < 2 or 2 * sum(len(values[label]) for label in kept) < sum(
        map(len, values.values())
    ):
        return {}
    return {label: values[label] for label in large if label in kept}


def reach_by_group(
    columns: Mapping[str, Sequence[str]], chances: np.ndarray, current: np.ndarray
) -> list[dict[str, Any]]:
    """For each column that has groups, those with fewest first. The label "" is everyone else."""
    tables = []
    for column, cells in columns.items():
        if groups := groups_of(column, cells):
            rest = current.copy()
            rest[np.concatenate(list(groups.values()))] = False
            if rest.sum() >= SMALLEST_GROUP:
                groups[""] = np.flatnonzero(rest).tolist()
            rows = [
                {"label": label, "people": len(members), "reached": float(chances[members].sum())}
                for label, members in groups.items()
            ]
            tables.append({"column": column, "rows": rows})
    return sorted(tables, key=lambda table: (len(table["rows"]), table["column"]))


def says_who_is_alike(column: str, cells: Sequence[str]) -> bool:
    """Whether people share values or can be near in them, unlike in a phone number."""
    filled = list(filter(None, cells))
    values = set(filled)
    return len(values) < 0.8 * len(filled) or (
        not _LABELS.search(column) and all(map(_is_quantity, values))
    )


def _is_quantity(text: str) -> bool:
    """Longer numbers are phones and ids, and the edge of a band would give one away."""
    try:
        return math.fabs(float(text)) < 1e6
    except ValueError:
        return False


def _in_bands(values: dict[str, list[int]]) -> dict[str, list[int]]:
    """Quarters of the people, such as “18–29”."""
    total, before = sum(map(len, values.values())), 0
    bands: dict[int, list[str]] = defaultdict(list)
    for value in sorted(values, key=float):
        bands[before * _BANDS // total].append(value)
        before += len(values[value])
    return {
        band[0] if len(band) == 1 else f"{band[0]}–{band[-1]}": [
            number for value in band for number in values[value]
        ]
        for band in bands.values()
    }
