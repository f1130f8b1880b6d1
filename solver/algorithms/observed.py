"""Checking cascades that were seen to happen."""

from collections.abc import Hashable
from typing import Any

from solver.errors import InputError
from solver.wording import gettext_noop


def as_cascades(cascades: Any) -> list[list[Hashable]]:
    """Lists of people, none of them empty and with nobody in one twice."""
    try:
        rows = list(cascades)
        if any(isinstance(row, str | bytes) for row in rows):
            raise TypeError
        traces = [list(dict.fromkeys(row)) for row in rows]
    except TypeError:
        raise InputError("Give cascades as a list, each of them a list of people.") from None
    if not traces or not all(traces):
        raise InputError(
            gettext_noop("Give at least one cascade, and in each at least the person it began at.")
        )
    return traces
