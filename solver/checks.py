"""Checks on a caller's numbers, and on what a run would ask of the machine."""

from contextlib import suppress
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import psutil

from solver.errors import InputError
from solver.wording import gettext_noop

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def whole_number(value: Any, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(
            gettext_noop("{name} must be a whole number, {least} or more, not {value!r}.").format(
                name=name, least=least, value=value
            )
        )
    if int(value) >= 2**64:
        raise InputError(gettext_noop("{name} is too large.").format(name=name))
    return int(value)


def fraction(value: Any, name: str) -> float:
    """A number strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(
            gettext_noop("{name} must be above 0 and below 1, not {value!r}.").format(
                name=name, value=value
            )
        )
    return float(value)


@cache
def memory_limit() -> float:
    """The bytes that this machine, container or process may hold."""
    limits = [psutil.virtual_memory().total]
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text("ascii")))
    return min(limit for limit in limits if limit > 0)


def require_memory(size: float, what: str, advice: str) -> None:
    """Refuse at once what would otherwise swap, or be killed, minutes later."""
    usable = 0.8 * memory_limit()
    if size > usable:
        raise InputError(
            gettext_noop(
                "{what} would need about {size:,.1f} GB of memory, and {usable:,.1f} GB can be "
                "used here. {advice}"
            ).format(what=what, size=size / 1e9, usable=usable / 1e9, advice=advice)
        )
