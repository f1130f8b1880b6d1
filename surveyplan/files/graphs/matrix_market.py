"""Matrix Market: a square matrix whose people are numbered from 1."""

import io
import re

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from surveyplan.files.graphs.listing import Listing, refuse_named_weight
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties

_HEAD = re.compile(r"\s*(%%[^\n]*)(?:\s*%[^\n]*+)*+\s*([^\n]*)\n?")


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "Matrix Market", options, weight)
    refuse_named_weight(name, weight)
    head = _HEAD.match(text)
    assert head is not None
    banner, sizes, body = head[1].lower().split(), head[2].split(), text[head.end() :]
    line = text.count("\n", 0, head.start(2)) + 1
    if len(sizes) < 2 or sizes[0] != sizes[1]:
        raise listing.error(line, "a network's matrix has as many rows as columns. Check the file.")
    count, general = listing.count(line, sizes[0], "people"), "general" in banner
    entries = _numbers(listing, body, line)
    if "array" in banner:
        expected = count * count if general else count * (count + 1) // 2
    else:
        expected = int(sizes[2]) if sizes[2:] and sizes[2].isdecimal() else len(entries)
    if len(entries) != expected:
        raise listing.error(
            line, f"{expected:,} entries are announced but {len(entries):,} follow. Copy it again."
        )
    if "array" in banner:
        # Values run down the columns, and a symmetric matrix gives its lower half.
        across, down = np.divmod(np.arange(expected), count) if general else np.triu_indices(count)
        entries = np.column_stack([down + 1, across + 1, entries[:, 0]])
    ends = entries[:, :2]
    wrong = np.flatnonzero(((ends < 1) | (ends > count) | (ends != np.floor(ends))).any(axis=1))
    if wrong.size or ends.shape[1] < 2:
        at = line + 1 + (wrong[0] if wrong.size else 0)
        raise listing.error(at, f"a tie joins two people numbered 1 to {count}. Correct it.")
    if weight and entries.shape[1] < 3:
        raise InputError(f"{name} holds a pattern of ties, with no weights.")
    if entries.shape[1] > 2:
        entries = entries[entries[:, 2] != 0]
    sources, targets = (entries[:, :2].astype(np.int32) - 1).T
    labels = [str(number) for number in range(1, count + 1)]
    weights = entries[:, 2] if weight else None
    ties = Ties(name, listing.layout, labels, sources, targets, weights, directed=general)
    return ties.mutual_if_symmetric()


def _numbers(listing: Listing, body: str, above: int) -> NDArray[np.float64]:
    if not re.search(r"^\s*[^%\s]", body, re.MULTILINE):
        return np.empty((0, 3))
    try:
        return np.loadtxt(io.StringIO(body.replace(",", ".")), comments="%", ndmin=2)
    except ValueError:
        width = 0
        for line, content in enumerate(body.split("\n"), above + 1):
            cells = [listing.number(line, cell) for cell in content.partition("%")[0].split()]
            width = width or len(cells)
            if len(cells) not in (0, width):
                break
        raise listing.error(line, f"an entry has {width} numbers. Correct this one.") from None
