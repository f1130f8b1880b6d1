"""Telling errors apart, and putting them into words."""

import errno
from typing import Any

from django.db import InterfaceError, OperationalError

DISK_ERRORS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS}


def is_outage(error: BaseException | None) -> bool:
    """Whether the same work may well succeed later."""
    return isinstance(error, OperationalError | InterfaceError) or (
        isinstance(error, OSError) and error.errno in DISK_ERRORS
    )


def first_problem(errors: Any, path: str = "") -> str:
    """Such as “added.0.name: This field is required.”"""
    if isinstance(errors, dict | list):
        for key, inner in errors.items() if isinstance(errors, dict) else enumerate(errors):
            if inner:
                silent = key == "non_field_errors" or (
                    isinstance(key, int) and isinstance(inner, str)
                )
                return first_problem(inner, path if silent else f"{path}.{key}".lstrip("."))
    return f"{path}: {errors}" if path else str(errors)
