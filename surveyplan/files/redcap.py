"""REDCap's exports: a row for each record, event and repeat of an instrument."""

from dataclasses import replace

from solver.wording import gettext_noop
from surveyplan.files.accounts import BOOKKEEPING
from surveyplan.files.advice import Advice, Choice
from surveyplan.files.sources import listed
from surveyplan.files.systems import REDCAP_EVENT, REDCAP_INSTANCE, REDCAP_REPEAT
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext


def _own(table: Table, headings: tuple[str, ...]) -> list[str]:
    column = table.find(*headings)
    table.use(BOOKKEEPING, column)
    return [""] * len(table.row_numbers) if column is None else table.texts(column)


def record_column(table: Table) -> int:
    """A project may rename record_id, and REDCap always writes it first."""
    named = table.find("record_id")
    return next(i for i in table.filled if i not in table.row_names) if named is None else named


def records(table: Table) -> list[str]:
    return table.ids(record_column(table))


def one_row_a_record(table: Table) -> None:
    """For a roster: each record's first value in each column, outside repeating instruments."""
    ids, repeats = records(table), _own(table, REDCAP_REPEAT)
    rows: dict[str, list[int]] = {record: [] for record in ids}
    first_rows = dict(zip(ids[::-1], table.row_numbers[::-1], strict=True))
    for row, record in enumerate(ids):
        rows[record] += [] if repeats[row] else [row]
    own = {table.find(*headings) for headings in (REDCAP_EVENT, REDCAP_REPEAT, REDCAP_INSTANCE)}
    columns, changing = [], []
    for column, heading in enumerate(table.header):
        cells = table.cells(column)
        found = [[cells[row] for row in mine if cells[row]] for mine in rows.values()]
        if column in own:
            columns.append([""] * len(rows))
        elif cells == ids:
            columns.append(list(rows))
        else:
            columns.append([values[0] if values else "" for values in found])
            changing += [heading] * any(len(set(values)) > 1 for values in found)
    if len(rows) < len(ids):
        table.warnings.append(
            gettext(
                "%(file)s: this REDCap export has several rows for a record, and each record was "
                "read as one person."
            )
            % {"file": table.name}
            + (
                " "
                + gettext("Took the first value of: %(columns)s.") % {"columns": listed(changing)}
            )
            * bool(changing)
        )
    table.replace([first_rows[record] for record in rows], columns)


def spread_over_rows(table: Table, columns: list[int | None]) -> None:
    """Give every row of a record the id and the site that REDCap writes in only one of them."""
    ids = records(table)
    cells = [table.cells(column) for column in range(len(table.header))]
    for column in (column for column in columns if column is not None):
        value = {record: x for record, x in zip(ids[::-1], cells[column][::-1], strict=True) if x}
        cells[column] = [value.get(record, "") for record in ids]
    table.replace(table.row_numbers, cells)


def choose_events(table: Table) -> None:
    """Keep the events that the user named among the relations."""
    events = _own(table, REDCAP_EVENT)
    wanted = [part.strip() for part in (table.options.relation or "").split(",")]
    if chosen := set(wanted) & set(events) - {""}:
        table.leave_out(
            [event not in chosen for event in events], gettext_noop("they are of other events")
        )
        others = ",".join(part for part in wanted if part not in chosen)
        table.options = replace(table.options, relation=others or None)


def warn_of_events(table: Table, has_names: list[bool]) -> None:
    events = _own(table, REDCAP_EVENT)
    found = list(dict.fromkeys(x for x, named in zip(events, has_names, strict=True) if named))
    if found[1:]:
        relation = ",".join(filter(None, [table.options.relation, found[0]]))
        table.warnings.append(
            Advice(
                gettext("%(file)s: names from these events were read together: %(found)s.")
                % {"file": table.name, "found": listed(found)},
                Choice(
                    gettext("Or read only some, such as %(example)s") % {"example": found[0]},
                    relation=relation,
                ),
            )
        )
