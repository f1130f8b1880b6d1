"""A network from any file: tells the formats apart and hands each to its reader."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from solver import Network
from solver.errors import InputError
from surveyplan.files.cells import loosely
from surveyplan.files.edges import end_columns, read_edges
from surveyplan.files.graphs import graph_format, read_graph
from surveyplan.files.interviews import from_survey_system, is_wide
from surveyplan.files.interviews.wide import read_wide
from surveyplan.files.matrices import looks_like_matrix, read_matrix
from surveyplan.files.options import Options
from surveyplan.files.rosters import lists_people, roster_from
from surveyplan.files.sources import Source, listed, pick, unpack
from surveyplan.files.tables import Table, one_of, tables_in
from surveyplan.files.ties import Ties, build_network


class NotTies(InputError):
    """The file lists people, and no ties."""


@dataclass(frozen=True)
class NetworkFile:
    network: Network
    warnings: list[str]
    #: How the file was laid out, in words.
    layout: str
    #: The heading that was read for each role.
    columns: dict[str, str]


def read_network(
    source: Source, *, directed: bool | None = None, weight: str | None = None, **options: Any
) -> NetworkFile:
    """The network in a file, with ids as its labels. `Options` lists the other keywords.

    Ties are mutual unless `directed` or the file says otherwise. `weight` names the column to
    keep as the ties' weights.
    """
    chosen = Options(**options)
    ties = read_ties(source, chosen, weight)
    network = build_network(ties, directed, chosen.reverse)
    return NetworkFile(network, ties.warnings, ties.layout, ties.columns)


def read_ties(source: Source, options: Options, weight: str | None = None) -> Ties:
    files = unpack(source)
    graphs = [file for file in files if graph_format(file)]
    if graphs and options.sheet and len(files) > 1:
        files = [pick(files, options.sheet)]
        graphs = [file for file in graphs if file in files]
    if graphs and len(files) > 1:
        raise InputError(
            f"More than one file could be the network: {listed(file.name for file in files)}. "
            "Choose one (--sheet)."
        )
    if graphs:
        return read_graph(graphs[0], options, weight)
    tables = tables_in(files, options, spaces=True)
    del files
    if not options.layout and (interviews := from_survey_system(tables)):
        return _without_weight(interviews.ties(), weight)
    nodes = [table for table in tables if len(tables) > 1 and _only_lists_people(table)]
    rest = [table for table in tables if table not in nodes] or tables
    table = one_of([table for table in rest if _layout(table)], rest, "the ties")
    ties = _read_table(table, weight)
    if nodes:
        people = one_of(nodes, nodes, "the list of people")
        roster = roster_from(people)
        refuse_strangers(ties, {person.id for person in roster.people}, people.name)
        ties.labels += [person.id for person in roster.people]
        ties.warnings += roster.warnings
    return ties


def _layout(table: Table) -> str | None:
    if table.options.layout:
        return table.options.layout
    if table.options.columns.get("target") or table.find("target") is not None:
        return "edges" if not table.options.columns.get("contacts") else "wide"
    if is_wide(table):
        return "wide"
    if looks_like_matrix(table):
        return "matrix"
    return "edges" if end_columns(table) else None


def _only_lists_people(table: Table) -> bool:
    chosen = table.options.columns
    if any(table.find(chosen[role]) is not None for role in ("source", "target") if role in chosen):
        return False
    if chosen.keys() & {"source", "target", "contacts"} or table.options.layout:
        return lists_people(table) and table.known_as("name") is not None
    return lists_people(table) and not _layout(table)


def _read_table(table: Table, weight: str | None) -> Ties:
    layout = _layout(table)
    if layout == "matrix":
        return read_matrix(table, weight)
    if layout == "wide":
        return _without_weight(read_wide(table).ties(), weight)
    if layout is None and lists_people(table):
        raise NotTies(
            f"{table.name} seems to list people, not ties. Its columns are: "
            f"{listed(table.header)}. If it does hold ties, choose their columns "
            "(--column source=HEADING --column target=HEADING, or --column contacts=HEADING)."
        )
    return read_edges(table, weight)


def _without_weight(ties: Ties, weight: str | None) -> Ties:
    if weight:
        raise InputError(f"{ties.name} lists people named, with no “{weight}” for each tie.")
    return ties


def refuse_strangers(ties: Ties, known: Collection[str], where: str, otherwise: str = "") -> None:
    """Stop at the first person in `ties` who is not among the `known`."""
    strangers = {text: at for at, text in enumerate(ties.labels) if text and text not in known}
    if strangers:
        text, position = next(iter(strangers.items()))
        place = ties.place(position)
        raise InputError(stranger_message(place, text, len(strangers), known, where, otherwise))


def stranger_message(
    place: str, text: str, count: int, known: Collection[str], where: str, otherwise: str = ""
) -> str:
    near = next((id_ for id_ in known if loosely(id_) == loosely(text)), None)
    return (
        f"{place}: “{text}” is not in {where}"
        + (f", and nor are {count - 1:,} more" if count > 2 else ", nor is one more" * (count > 1))
        + (f". There is “{near}”: a spreadsheet may have changed the id" if near else "")
        + f". Correct the id, or add the person to {where}"
        + (f", or {otherwise}." if otherwise else ".")
    )
