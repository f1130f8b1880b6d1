"""The rows of a survey system's export that do not count: rejected, deleted or only a test."""

from collections.abc import Callable

from solver.wording import gettext_noop
from surveyplan.files.accounts import BOOKKEEPING
from surveyplan.files.columns import fold
from surveyplan.files.systems import QUALTRICS
from surveyplan.files.tables import Table

_NOT_DELETED = {"", "na", "nan", "null", "none", "0"}
# Qualtrics's Status, as a number or in words: previews, tests and spam.
_NOT_A_RESPONSE = {"1", "2", "8", "9", "12", "17"}


def deleted_rows(table: Table) -> list[bool]:
    """Trellis goes on exporting the respondents who were deleted in it."""
    return _rows_where(table, ("deleted_at",), lambda text: text not in _NOT_DELETED)


def leave_out_void_rows(table: Table) -> None:
    """Call it before reading any column: what is wrong in a rejected row does not matter."""
    table.leave_out(deleted_rows(table), gettext_noop("they have a deleted_at"))
    if table.is_form_export:
        review = ("ReviewState", "review_status", "_validation_status")
        rejected = _rows_where(table, review, lambda s: s.endswith(("rejected", "notapproved")))
        table.leave_out(rejected, gettext_noop("rejected in review"))
    if table.system == QUALTRICS:
        trials = _rows_where(
            table,
            ("Status",),
            lambda s: s in _NOT_A_RESPONSE or s.endswith(("preview", "test", "spam")),
        )
        table.leave_out(trials, gettext_noop("previews, tests or spam"))


def unfinished_rows(table: Table) -> list[bool]:
    if table.system != QUALTRICS:
        return []
    return _rows_where(table, ("Finished",), lambda text: text in ("0", "false"))


def _rows_where(table: Table, headings: tuple[str, ...], test: Callable[[str], bool]) -> list[bool]:
    column = table.find(*headings)
    if column is None:
        return []
    table.use(BOOKKEEPING, column)
    return [test(fold(text)) for text in table.texts(column)]
