"""A network from any file: tells the formats apart and hands each to its reader."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from solver import Network
from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import referrals, sense
from surveyplan.files.accounts import Account
from surveyplan.files.advice import Choice, Unclear
from surveyplan.files.edges import end_columns, read_edges
from surveyplan.files.graphs import graph_format, read_graph
from surveyplan.files.interviews import from_survey_system, is_wide, settle
from surveyplan.files.interviews.contacts import NoContacts
from surveyplan.files.interviews.network_canvas import without_copies
from surveyplan.files.interviews.wide import read_wide
from surveyplan.files.matrices import looks_like_matrix, read_matrix
from surveyplan.files.opening import one_of, tables_in, which_sheet
from surveyplan.files.options import Options
from surveyplan.files.rosters import NoHeader, lists_people, roster_from
from surveyplan.files.sources import Source, listed, pick, unpack
from surveyplan.files.spelling import respelling, similar
from surveyplan.files.systems import CANVAS
from surveyplan.files.tables import Table, accounts_of
from surveyplan.files.ties import Ties, build_network
from surveyplan.files.translation import gettext, grouped


class NotTies(Unclear):
    """The file lists people, and no ties."""


@dataclass(frozen=True)
class NetworkFile:
    network: Network
    warnings: list[str]
    #: How the file was laid out, in words.
    layout: str
    #: The heading that was read for each role.
    columns: dict[str, str]
    accounts: list[Account] = field(default_factory=list)
    #: Each name given, as the respondent, the person named and the question, if asked for.
    nominations: list[tuple[str, str, str]] | None = None


def read_network(
    source: Source,
    *,
    directed: bool | None = None,
    weight: str | None = None,
    questions: bool = False,
    **options: Any,
) -> NetworkFile:
    """The network in a file, with ids as its labels. `Options` lists the other keywords.

    Ties are mutual unless `directed` or the file says otherwise. `weight` names the column to
    keep as the ties' weights. `questions` asks for the `nominations` too.
    """
    chosen = Options(**options)
    ties = read_ties(source, chosen, weight)
    named = ties.named() if questions else None
    network = build_network(ties, directed, chosen.reverse)
    return NetworkFile(network, ties.warnings, ties.layout, ties.columns, ties.accounts, named)


def read_ties(source: Source, options: Options, weight: str | None = None) -> Ties:
    files = unpack(source) if options.sheet else without_copies(unpack(source))
    options.refuse(files[0].name, gettext_noop("a network"), "number")
    graphs = [file for file in files if graph_format(file)]
    if graphs and options.sheet:
        files = [pick(files, options.sheet)]
        graphs = [file for file in graphs if file in files]
    if graphs and len(files) > 1:
        raise which_sheet([file.title for file in files], gettext("the network"))
    if graphs:
        ties = read_graph(graphs[0], options, weight)
    else:
        tables = tables_in(files, options, spaces=True)
        del files
        ties = _read_tables(tables, options, weight)
        ties.accounts = accounts_of(tables)
    options.refuse_columns(ties.name, ties.layout, _roles(ties))
    return ties


def _roles(ties: Ties) -> set[str]:
    return {*ties.columns, *(account.read_as for account in ties.accounts)}


def _read_tables(tables: list[Table], options: Options, weight: str | None) -> Ties:
    # Alone, Network Canvas's table of ties among those named is a plain edge list.
    is_plain = options.layout == "matrix" or (
        options.layout and tables[0].system == CANVAS and not tables[1:]
    )
    if not is_plain and (found := from_survey_system(tables)):
        return _without_weight(settle(found, options), weight)
    nodes = [table for table in tables if len(tables) > 1 and _only_lists_people(table)]
    rest = [table for table in tables if table not in nodes] or tables
    if len(rest) == 2 and not nodes:
        nodes = [table for table in rest if _is_key(table, rest)]
        rest = [table for table in rest if table not in nodes]
    table = one_of([table for table in rest if _layout(table)], rest, gettext("the ties"))
    roster = None
    if nodes and rest is not tables:
        roster = roster_from(one_of(nodes, nodes, gettext("the list of people")))
    ids = [person.id for person in roster.people] if roster else None
    if ids and not options.roster_ids:
        table.options = options = replace(options, roster_ids=set(ids))
    ties = _read_table(table, weight, ids)
    if roster and ids:
        refuse_strangers(ties, set(ids), roster.name)
        ties.labels += ids
        ties.warnings += [
            text
            for text in roster.warnings
            if not isinstance(text, NoHeader) or len(nodes[0].filled) > 1
        ]
    return ties


def _layout(table: Table) -> str | None:
    chosen = table.options.columns
    if table.options.layout:
        return table.options.layout
    if chosen.get("contacts"):
        return "wide"
    if chosen.get("target") or table.find("target") is not None:
        return "edges"
    is_own_heading = all(row[table.filled[0]] in table.headings[1:] for row in table.sample[:5])
    if is_wide(table) and not (is_own_heading and looks_like_matrix(table)):
        return "wide"
    if looks_like_matrix(table):
        has_details = any(table.known_as(role) is not None for role in ("site", "age", "gender"))
        is_listed = has_details or table.known_as("name", table.filled[:1]) is not None
        return "wide" if is_listed and lists_people(table) else "matrix"
    return "edges" if end_columns(table) else None


def _only_lists_people(table: Table) -> bool:
    chosen = table.options.columns
    if any(table.find(chosen[role]) is not None for role in ("source", "target") if role in chosen):
        return False
    if chosen.keys() & {"source", "target", "contacts"} or table.options.layout:
        return lists_people(table) and table.known_as("name") is not None
    return lists_people(table) and not _layout(table)


def _is_key(table: Table, tables: list[Table]) -> bool:
    """Whether it has a row for each row of the matrix beside it, and is no matrix itself."""
    other = next(other for other in tables if other is not table)
    if _layout(other) != "matrix" or looks_like_matrix(table):
        return False
    return len(table.filled) == 1 or abs(len(table.row_numbers) - len(other.filled)) <= 1


def _read_table(table: Table, weight: str | None, people: list[str] | None) -> Ties:
    layout, options = _layout(table), table.options
    if layout == "wide":
        return _without_weight(settle(read_wide(table), options), weight)
    if layout == "matrix":
        ties = read_matrix(table, weight, people)
    elif layout is None and table.has_header and (found := referrals.coupon_columns(table)):
        ties = _without_weight(referrals.read_coupons(table, *found), weight)
    elif layout is None and (ends := referrals.recruiter_columns(table)):
        ties = read_edges(table, weight, ends)
        ties.layout, ties.hint_if_mutual = (
            gettext_noop("table of referrals"),
            referrals.direction_hint(),
        )
    elif layout is None and lists_people(table):
        return _without_weight(_by_values(table), weight)
    else:
        ties = read_edges(table, weight)
    if options.match_spelling:
        usual = sense.usual_spellings(ties, options)
        ties.relabel([usual.get(label, label) for label in ties.labels])
    sense.check(ties, options)
    return ties


def _by_values(table: Table) -> Ties:
    """A list of people is a network too, if some of its columns plainly hold their ids."""
    choices: tuple[Choice, ...] = ()
    try:
        return settle(read_wide(table), table.options)
    except NoContacts as error:
        choices = error.advice.choices
    raise NotTies(
        gettext(
            "%(file)s seems to list people, not ties. Its columns are: %(columns)s. "
            "If it does hold ties, choose their columns "
            "(--column source=HEADING --column target=HEADING, or --column contacts=HEADING)."
        )
        % {"file": table.name, "columns": listed(table.header)}
        + (
            " "
            + gettext(
                "For referrals, choose the coupons "
                "(--column coupon=HEADING --column coupons=HEADING)."
            )
        )
        * any("coup" in key for key in table.keys),
        *choices,
    )


def _without_weight(ties: Ties, weight: str | None) -> Ties:
    if weight:
        raise InputError(
            gettext("%(file)s lists people named, with no “%(weight)s” for each tie.")
            % {"file": ties.name, "weight": weight}
        )
    return ties


def refuse_strangers(ties: Ties, known: Collection[str], where: str, *otherwise: Choice) -> None:
    """Stop at the first person in `ties` who is not among the `known`."""
    places = {text: at for at, text in enumerate(ties.labels) if text and text not in known}
    if places:
        text, position = next(iter(places.items()))
        raise stranger(ties.place(position), text, len(places), known, where, *otherwise)


def stranger(
    place: str, text: str, count: int, known: Collection[str], where: str, *otherwise: Choice
) -> Unclear:
    match = Choice(gettext("If they differ only in spelling, match them"), match_spelling=True)
    choices = [match] * bool(respelling([text], known)) + list(otherwise)
    return Unclear(stranger_message(place, text, count, known, where), *choices)


def stranger_message(place: str, text: str, count: int, known: Collection[str], where: str) -> str:
    near = similar(text, known)
    words = gettext("%(place)s: “%(id)s” is not in %(where)s.")
    if count == 2:
        words = gettext("%(place)s: “%(id)s” is not in %(where)s, nor is one more.")
    elif count > 2:
        words = gettext("%(place)s: “%(id)s” is not in %(where)s, and nor are %(more)s more.")
    if near:
        words += " " + gettext("There is “%(near)s”: a spreadsheet may have changed the id.")
    words += " " + gettext("Correct the id, or add the person to %(where)s.")
    where = gettext(where)
    return words % {
        "place": place,
        "id": text,
        "where": where,
        "more": grouped(count - 1),
        "near": near,
    }
