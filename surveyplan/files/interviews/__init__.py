"""Interviews collected elsewhere: who answered, and whom they named."""

from typing import Any

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import sense, systems
from surveyplan.files.edges import end_columns
from surveyplan.files.evidence import is_yes_or_no
from surveyplan.files.interviews.contacts import headed_as_contacts
from surveyplan.files.interviews.forms import read_forms
from surveyplan.files.interviews.long import TRELLIS_SIGNS, read_as_edges, read_long
from surveyplan.files.interviews.network_canvas import read_network_canvas, without_copies
from surveyplan.files.interviews.records import Interview, Interviews
from surveyplan.files.interviews.wide import ORIGINAL_HEADING, read_wide
from surveyplan.files.opening import one_of, tables_in
from surveyplan.files.options import Options
from surveyplan.files.sources import Source, unpack
from surveyplan.files.tables import Table, accounts_of
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

__all__ = ["Interview", "Interviews", "read_interviews"]


def read_interviews(source: Source, **options: Any) -> Interviews:
    """The export of a survey system that we know or of our own, or a plain table."""
    chosen = Options(**options)
    tables = tables_in(without_copies(unpack(source)), chosen)
    chosen.refuse(tables[0].name, gettext_noop("interviews"), "reverse", "number")
    if chosen.layout == "matrix":
        chosen.refuse(tables[0].name, gettext_noop("interviews"), "layout")
    found = from_survey_system(tables)
    if found is None:
        fitting = [table for table in tables if is_wide(table) or end_columns(table)]
        table = one_of(fitting, tables, gettext("the interviews"))
        is_long = end_columns(table) and not is_wide(table)
        found = read_as_edges(table) if is_long else read_wide(table)
    if not found.interviews:
        raise InputError(gettext("%(file)s holds no interviews.") % {"file": found.name})
    between, found.between_warnings = found.between_warnings, []
    found.warnings, found.between_warnings = settle(found, chosen).warnings, between
    found.accounts = accounts_of(tables)
    used = [*found.columns, *(account.read_as for account in found.accounts)]
    chosen.refuse_columns(found.name, found.layout, used)
    return found


def settle(found: Interviews, options: Options) -> Ties:
    """The interviews' ties, with spellings matched if the user asks, and checked for sense."""
    ties = found.ties()
    if options.match_spelling:
        found.respell(sense.usual_spellings(ties, options))
        ties = found.ties()
    if found.columns.get("target") != "networkCanvasUUID":
        sense.check(ties, options)
    return ties


def from_survey_system(tables: list[Table]) -> Interviews | None:
    """The interviews, if the tables bear the marks of a system that we know."""
    options = tables[0].options
    if canvas := [table for table in tables if table.system == systems.CANVAS]:
        options.refuse(canvas[0].name, gettext_noop("a Network Canvas export"), "layout")
        return read_network_canvas(canvas)
    if any(table.is_form_export for table in tables):
        return read_forms(tables)
    if edges := [table for table in tables if table.find(*TRELLIS_SIGNS) is not None]:
        if options.layout == "wide":
            options.refuse(edges[0].name, gettext_noop("Trellis's edge report"), "layout")
        others = [table for table in tables if table not in edges]
        return read_long(one_of(edges, edges, gettext("Trellis's edge report")), others)
    if tables[0].system == systems.QUALTRICS and not (tables[1:] or is_wide(tables[0])):
        return read_long(tables[0], [])
    return None


def is_wide(table: Table) -> bool:
    chosen = table.options.columns
    if table.options.layout or chosen.get("contacts"):
        return table.options.layout == "wide" or not table.options.layout
    if table.system == systems.REDCAP:
        # A repeating instrument has one person named in a row, and the respondent in none.
        has_target = chosen.get("target") or table.known_as("target") is not None
        if has_target and not chosen.get("source") and table.known_as("source") is None:
            return True
    if chosen.get("target"):
        return False
    if table.find(ORIGINAL_HEADING) is not None:
        return True
    if table.system == systems.QUALTRICS and table.known_as("target") is None:
        return True
    columns = headed_as_contacts(table)
    if is_yes_or_no(row[column] for row in table.sample for column in columns) and (
        table.known_as("target") is not None
    ):
        return False
    # With no id beside them, friend1 and friend2 are the two ends of a tie.
    has_id = any(table.role(role) is not None for role in ("id", "source", "name"))
    return bool(columns) and (
        has_id or bool(table.system) or len(table.filled) - len(table.row_names) > 3
    )
