"""Interviews collected elsewhere: who answered, and whom they named."""

from typing import Any

from solver.errors import InputError
from surveyplan.files.edges import end_columns
from surveyplan.files.interviews.forms import read_forms
from surveyplan.files.interviews.long import TRELLIS_SIGNS, read_long
from surveyplan.files.interviews.network_canvas import EGO, read_network_canvas
from surveyplan.files.interviews.records import Interview, Interviews
from surveyplan.files.interviews.wide import ORIGINAL_HEADING, contact_columns, read_wide
from surveyplan.files.options import Options
from surveyplan.files.sources import Source, unpack
from surveyplan.files.tables import Table, one_of, tables_in

__all__ = ["Interview", "Interviews", "read_interviews"]


def read_interviews(source: Source, **options: Any) -> Interviews:
    """An export of ODK Central, Kobo, Network Canvas, Trellis or our own, or a plain table."""
    tables = tables_in(unpack(source), Options(**options))
    found = from_survey_system(tables)
    if found is None:
        fitting = [table for table in tables if contact_columns(table) or end_columns(table)]
        table = one_of(fitting, tables, "the interviews")
        is_long = end_columns(table) and not is_wide(table)
        found = read_long(table, []) if is_long else read_wide(table)
    if not found.interviews:
        raise InputError(f"{found.name} holds no interviews.")
    return found


def from_survey_system(tables: list[Table]) -> Interviews | None:
    """The interviews, if the tables bear the marks of a system that we know."""
    if any(table.find(EGO) is not None for table in tables):
        return read_network_canvas(tables)
    if any(table.is_form_export for table in tables):
        return read_forms(tables)
    if edges := [table for table in tables if table.find(*TRELLIS_SIGNS) is not None]:
        others = [table for table in tables if table not in edges]
        return read_long(one_of(edges, edges, "Trellis's edge report"), others)
    return None


def is_wide(table: Table) -> bool:
    chosen = table.options.columns
    if table.options.layout or chosen.get("contacts") or chosen.get("target"):
        return table.options.layout == "wide" or bool(chosen.get("contacts"))
    if table.find(ORIGINAL_HEADING) is not None:
        return True
    # With no id beside them, friend1 and friend2 are the two ends of a tie.
    has_id = any(table.role(role) is not None for role in ("id", "source", "name"))
    return bool(contact_columns(table)) and (has_id or len(table.filled) > 3)
