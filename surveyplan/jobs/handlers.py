"""Which function does which kind of job."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.work import Progress
from surveyplan.areas import modules_named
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
    modules_named("tasks")
    if kind not in _handlers:
        raise InputError(
            gettext_noop(
                "This worker cannot do a job of the kind “{kind}”. Is it up to date?"
            ).format(kind=kind)
        )
    return _handlers[kind]


def handler_modules() -> set[str]:
    modules_named("tasks")
    return {function.__module__ for function in _handlers.values()}
