"""The solver's values as JSON. Unlike a pickle, it can name no code but the solver's and jobs'."""

import json
import sys
from base64 import b64decode, b64encode
from dataclasses import fields, is_dataclass
from inspect import isclass, isfunction
from typing import Any

import numpy as np

from surveyplan.jobs.handlers import handler_modules


class NotEncodable(Exception):
    """Such a value stays with the worker that has it."""


def dumps(root: Any) -> str:
    """A list of values that refer to earlier ones by position, so each is written once."""
    table: list[Any] = []
    # By id. Holding the value too keeps its id from being used again.
    places: dict[int, tuple[int, Any]] = {}

    def write(value: Any) -> Any:
        if value is None or type(value) in (bool, int, float, str):
            return value
        if id(value) not in places:
            kind, items = _take_apart(value)
            table.append([kind, [write(item) for item in items]])
            places[id(value)] = len(table) - 1, value
        return [places[id(value)][0]]

    write(root)
    return json.dumps(table)


def loads(text: str | bytes) -> Any:
    values: list[Any] = []
    for kind, items in json.loads(text):
        values.append(_put_together(kind, [values[i[0]] if type(i) is list else i for i in items]))
    return values[-1]


def _take_apart(value: Any) -> tuple[str, Any]:
    if type(value) in (list, tuple, set, frozenset):
        return type(value).__name__, value
    if type(value) is dict:
        return "dict", [item for pair in value.items() for item in pair]
    if type(value) is range:
        return "range", (value.start, value.stop, value.step)
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufU":
        return "array", (value.dtype.str, b64encode(value.tobytes()).decode(), *value.shape)
    if isfunction(value) or isclass(value):
        _named(value.__module__, value.__qualname__)
        return "name", (value.__module__, value.__qualname__)
    if isinstance(value, tuple):
        return "record", (type(value), *value)
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
        return "object", (type(value), given)
    raise NotEncodable(type(value))


def _put_together(kind: str, items: list[Any]) -> Any:
    match kind:
        case "dict":
            return dict(zip(items[::2], items[1::2], strict=True))
        case "range":
            return range(*items)
        case "array":
            return np.frombuffer(bytearray(b64decode(items[1])), items[0]).reshape(items[2:])[()]
        case "name":
            return _named(*items)
        case "record":
            return items[0]._make(items[1:])
        case "object":
            return items[0](**items[1])
    return {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}[kind](items)


def _named(module: str, name: str) -> Any:
    value = getattr(sys.modules.get(module), name, None)
    ours = module.startswith("solver.") or module in handler_modules()
    if not ours or getattr(value, "__module__", None) != module:
        raise NotEncodable(name)
    return value
