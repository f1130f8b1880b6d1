"""A file that has been read and checked, and not yet stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User

from surveyplan.files.accounts import Account

PREVIEW_ROWS = 8


@dataclass(frozen=True)
class Pending:
    layout: str
    #: The heading that was read for each role.
    columns: dict[str, str]
    #: What became of every column.
    accounts: list[Account]
    warnings: list[str]
    #: What storing it would come to. The keys are those of the API's answer.
    counts: dict[str, int]
    #: The first rows as they were understood.
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    #: Stores all of it or none on behalf of an account, and returns the final counts.
    store: Callable[[User | None], dict[str, int]]
