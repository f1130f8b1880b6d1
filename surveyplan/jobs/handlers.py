"""Which function does which kind of job."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from solver.errors import InputError
from solver.work import Progress
from surveyplan.models.jobs import Job

Handler = Callable[[Job, Progress], dict[str, Any]]

_handlers: dict[str, Handler] = {}


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register the function that does jobs of this kind. What it returns is the job's result."""

    def register(function: Handler) -> Handler:
        _handlers[kind] = function
        return function

    return register


def handler_for(kind: str) -> Handler:
    import_handlers()
    if kind not in _handlers:
        raise InputError(f"This worker cannot do a job of the kind “{kind}”. Is it up to date?")
    return _handlers[kind]


@cache
def import_handlers() -> None:
    for tasks in sorted(Path(__file__).parent.parent.glob("*/tasks.py")):
        import_module(f"surveyplan.{tasks.parent.name}.tasks")
