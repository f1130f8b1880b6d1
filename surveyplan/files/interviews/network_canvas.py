"""Network Canvas: tables of respondents, of the people each named, and of ties among those."""

from collections import defaultdict

from solver.errors import InputError
from surveyplan.files.columns import fold, synonyms
from surveyplan.files.interviews.records import Interview, Interviews, places
from surveyplan.files.sources import choose_relations
from surveyplan.files.tables import Table

EGO = "networkCanvasEgoUUID"
_CASE, _OWN = "networkCanvasCaseID", "networkCanvasUUID"
_SOURCE, _TARGET = "networkCanvasSourceUUID", "networkCanvasTargetUUID"
_NOMINATIONS = "nominations"


def read_network_canvas(tables: list[Table]) -> Interviews:
    tables = [table for table in tables if table.find(EGO) is not None]
    egos = [table for table in tables if table.find(_CASE) is not None]
    edges = [table for table in tables if table.find(_SOURCE) is not None]
    alters = [table for table in tables if table not in egos and table not in edges]
    if not egos:
        raise InputError(
            f"{tables[0].name} is one table of a Network Canvas export. Give the whole zip."
        )
    found = Interviews("The Network Canvas export", "Network Canvas", [], [], {})
    interviews: dict[str, Interview] = {}
    for table in egos:
        column = table.column(table.options.columns.get("id") or _CASE)
        found.columns["id"] = table.header[column]
        rows = zip(places(table), table.ids(column), table.texts(table.column(EGO)), strict=True)
        interviews |= {key: Interview(place, person, key=key) for place, person, key in rows}
    found.interviews = list(interviews.values())
    id_of = {}
    for table in alters:
        column = _alter_column(table)
        found.columns["target"] = table.header[column]
        keys, owns = table.texts(table.column(EGO)), table.texts(table.column(_OWN))
        for place, key, own, text in zip(places(table), keys, owns, table.ids(column), strict=True):
            if key not in interviews:
                raise InputError(f"{place}: this interview has no ego file. Give the whole zip.")
            interviews[key].contacts.setdefault(text, place)
            id_of[own] = text
    if found.columns.get("target") == _OWN:
        found.warnings.append(
            "The people named have no roster id, so each goes by their Network Canvas uuid, and "
            "someone named in two interviews counts as two people. If a column identifies them, "
            "choose it (--column target=HEADING)."
        )
    _add_ties_between(found, edges, id_of)
    found.warnings += [warning for table in tables for warning in table.warnings]
    return found


def _alter_column(table: Table) -> int:
    if chosen := table.options.columns.get("target"):
        return table.column(chosen)
    # nodeID only counts the rows of one file.
    ids = set.union(*synonyms("id")[:2], synonyms("target")[1]) - {"nodeid"}
    named = [i for i, text in enumerate(table.headings) if fold(text) in ids]
    return named[0] if named else table.column(_OWN)


def _add_ties_between(found: Interviews, tables: list[Table], id_of: dict[str, str]) -> None:
    kinds = defaultdict(list)
    for table in tables:
        kinds[table.title.removesuffix(".csv").rpartition("edgeList_")[2]].append(table)
    if not kinds:
        return
    relations = [_NOMINATIONS, *kinds]
    chosen = choose_relations(found.name, relations, tables[0].options, found.between_warnings)
    if _NOMINATIONS not in chosen:
        found.without_nominations = True
    for table in (table for kind in chosen for table in kinds.get(kind, ())):
        ends = table.texts(table.column(_SOURCE)), table.texts(table.column(_TARGET))
        for place, source, target in zip(places(table), *ends, strict=True):
            if source not in id_of or target not in id_of:
                raise InputError(f"{place}: this tie leads to nobody listed. Give the whole zip.")
            found.between.append((id_of[source], id_of[target]))
