"""Network Canvas: tables of respondents, of the people each named, and of ties among those."""

import re
from collections import defaultdict
from dataclasses import replace

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files.accounts import BOOKKEEPING
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.codes import given_codes
from surveyplan.files.columns import fold, synonyms
from surveyplan.files.evidence import KnownIds, names_contacts, words_of
from surveyplan.files.interviews.records import Interview, Interviews, places
from surveyplan.files.left_out import warn_of_people
from surveyplan.files.options import Options
from surveyplan.files.relations import choose_relations
from surveyplan.files.sources import File, listed
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext, grouped

_EGO, _CASE, _OWN = "networkCanvasEgoUUID", "networkCanvasCaseID", "networkCanvasUUID"
_SOURCE, _TARGET = "networkCanvasSourceUUID", "networkCanvasTargetUUID"
_NOMINATIONS = "nominations"
_KIND = re.compile(r"(?:attributeList|edgeList)_(.*?)(?:\.csv)?$")
_PEOPLE = {"person", "persons", "people", "individual", "member", "personne", "persona"}


def without_copies(files: list[File]) -> list[File]:
    """Its default export has each interview as GraphML too, and may have it as a matrix."""
    if not any(_CASE.encode() in file.data[:300] for file in files):
        return files
    return [
        f for f in files if not f.name.endswith(".graphml") and "_adjacencyMatrix" not in f.name
    ]


def read_network_canvas(tables: list[Table]) -> Interviews:
    options = tables[0].options
    found = Interviews(gettext("The Network Canvas export"), "Network Canvas", [], [], {})
    options.refuse(tables[0].name, gettext_noop("a Network Canvas export"), "local_ids")
    egos = [table for table in tables if table.find(_CASE) is not None]
    if not egos:
        raise InputError(
            gettext("%(file)s is one table of a Network Canvas export. Give the whole zip.")
            % {"file": tables[0].name}
        )
    alters: dict[str, list[Table]] = defaultdict(list)
    edges: dict[str, list[Table]] = defaultdict(list)
    for table in tables:
        kind = named[1] if (named := _KIND.search(table.title)) else ""
        table.use(BOOKKEEPING, *map(table.find, (_EGO, _OWN)))
        # One line in the account of columns for each kind of file, not for each interview.
        table.title = "ego" if table in egos else kind or gettext("no one named")
        if table.title != "ego" and table.sample:
            (alters if table.find(_SOURCE) is None else edges)[kind].append(table)
    interviews: dict[str, Interview] = {}
    for table in egos:
        table.use("id", column := table.column(options.columns.get("id") or _CASE))
        found.columns["id"] = table.header[column]
        rows = zip(places(table), table.ids(column), table.texts(table.column(_EGO)), strict=True)
        interviews |= {key: Interview(place, person, key=key) for place, person, key in rows}
    found.interviews = list(interviews.values())
    kinds, options = _kinds_of_people(found, alters, options)
    id_of = _add_names(found, interviews, [t for kind in kinds for t in alters[kind]], options)
    for table in (table for group in alters.values() for table in group):
        for own in table.texts(table.column(_OWN)):
            id_of.setdefault(own, "")
    _add_ties_between(found, edges, id_of, options)
    found.warnings += list(dict.fromkeys(text for table in tables for text in table.warnings))
    return found


def _kinds_of_people(
    found: Interviews, alters: dict[str, list[Table]], options: Options
) -> tuple[list[str], Options]:
    """The types of node that are people, and the options without the relations that name them."""
    wanted = [part.strip() for part in (options.relation or "").split(",") if part.strip()]
    if chosen := [kind for kind in alters if kind.casefold() in map(str.casefold, wanted)]:
        rest = [part for part in wanted if part.casefold() not in map(str.casefold, chosen)]
        return chosen, replace(options, relation=",".join([_NOMINATIONS, *rest]))
    if len(alters) < 2:
        return list(alters), options
    people = [k for k in alters if names_contacts(k) or not _PEOPLE.isdisjoint(words_of(k))]
    if not people:
        raise Unclear(
            gettext("%(file)s has several types of node, and only people can be contacts.")
            % {"file": found.name},
            *(
                Choice(gettext("Read %(kind)s as the people") % {"kind": kind}, relation=kind)
                for kind in list(alters)[:5]
            ),
            Choice(gettext("Or read them all"), relation=",".join(alters)),
        )
    if others := [kind for kind in alters if kind not in people]:
        found.warnings.append(
            Advice(
                gettext("%(file)s: left out these types of node, as not people: %(kinds)s.")
                % {"file": found.name, "kinds": listed(others)},
                Choice(gettext("If they are, read them too"), relation=",".join(alters)),
            )
        )
    return people, options


def _add_names(
    found: Interviews, interviews: dict[str, Interview], tables: list[Table], options: Options
) -> dict[str, str]:
    """Returns each node's id by its uuid, or "" if it is left out."""
    columns = [_id_column(table) for table in tables]
    if (chosen := options.columns.get("target")) and tables and set(columns) == {None}:
        tables[0].column(chosen)
    has_ids = any(column is not None for column in columns)
    known, codes = KnownIds(one.person for one in found.interviews), given_codes(options) or set()
    id_of, nameless = {}, []
    for table, column in zip(tables, columns, strict=True):
        keys, owns = table.texts(table.column(_EGO)), table.texts(table.column(_OWN))
        # A file has only the variables that one of its nodes has a value for.
        column = column if has_ids else table.column(_OWN)
        ids = [""] * len(owns) if column is None else table.ids(column, required=False)
        if column is not None:
            table.use("target", column)
            found.columns["target"] = table.header[column]
        for place, key, own, text in zip(places(table), keys, owns, ids, strict=True):
            if key not in interviews:
                raise InputError(
                    gettext("%(place)s: this interview has no ego file. Give the whole zip.")
                    % {"place": place}
                )
            id_of[own] = "" if text in codes else text
            if id_of[own]:
                interviews[key].add(text, place)
            elif not text:
                nameless.append(place)
    if nameless:
        found.warnings.append(
            gettext("%(place)s: left out, as this person has no id. Such rows: %(count)s.")
            % {"place": nameless[0], "count": grouped(len(nameless))}
        )
    if tables and not has_ids:
        found.warnings.append(
            gettext(
                "The people named have no roster id, so each goes by their Network Canvas uuid, "
                "and someone named in two interviews counts as two people. If a column identifies "
                "them, choose it (--column target=HEADING)."
            )
        )
        table = max(tables, key=lambda table: len(table.sample))
        unread = {i: table.cells(i) for i in table.unread() if table.header[i] != "nodeID"}
        warn_of_people(table, unread, known, [], [], None)
    return id_of


def _id_column(table: Table) -> int | None:
    if chosen := table.options.columns.get("target"):
        return table.column(chosen) if chosen.isdecimal() else table.find(chosen)
    # nodeID only counts the rows of one file.
    ids = set.union(*synonyms("id")[:2], synonyms("target")[1]) - {"nodeid"}
    return next(
        (
            i
            for i, text in enumerate(table.headings)
            if fold(text) in ids and not _is_flag(table, i)
        ),
        None,
    )


def _is_flag(table: Table, column: int) -> bool:
    """A variable such as `friend` may be true or false."""
    return {row[column] for row in table.sample} - {""} in ({"true"}, {"false"}, {"true", "false"})


def _add_ties_between(
    found: Interviews, kinds: dict[str, list[Table]], id_of: dict[str, str], options: Options
) -> None:
    relations = [_NOMINATIONS, *kinds]
    chosen = choose_relations(found.name, relations, options, found.between_warnings, ask=False)
    found.without_nominations = _NOMINATIONS not in chosen
    for table in (table for kind in chosen for table in kinds.get(kind, ())):
        table.use("source", first := table.column(_SOURCE))
        table.use("target", second := table.column(_TARGET))
        rows = zip(places(table), table.texts(first), table.texts(second), strict=True)
        for place, source, target in rows:
            if source not in id_of or target not in id_of:
                raise InputError(
                    gettext("%(place)s: this tie leads to nobody listed. Give the whole zip.")
                    % {"place": place}
                )
            if id_of[source] and id_of[target]:
                found.between.append((id_of[source], id_of[target]))
