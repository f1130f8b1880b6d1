"""Turning a serializer's tree of errors into one sentence."""

from typing import Any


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
