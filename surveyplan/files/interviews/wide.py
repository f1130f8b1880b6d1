"""One row a respondent, with the people they named in numbered columns or in one cell."""

import json
import re
from collections import defaultdict
from fnmatch import fnmatchcase

from surveyplan.files.cells import read_ids
from surveyplan.files.columns import CONTACT_COLUMN, fold
from surveyplan.files.interviews.records import (
    Interview,
    Interviews,
    places,
    respondent_column,
    unclear,
)
from surveyplan.files.rosters import in_site, site_names
from surveyplan.files.sources import choose_relations, listed
from surveyplan.files.tables import Table, repeated

#: In our own export of reports. The number is the version of what the cell holds.
ORIGINAL_HEADING = "report_json_v1"
_LISTS = {"friends", "contacts", "alters", "neighbours", "neighbors", "nominations", "nominees"}
_MISSING = re.compile(r"NA|N/A|#N/A|NaN|NULL|None|\.|-|-\d+", re.IGNORECASE)
_OUTCOMES = {
    "complete": "complete completed done interviewed",
    "no_one": "noone nobody",
    "dont_know": "dontknow donotknow dk",
    "refused": "refused refusal",
    "absent": "absent notathome",
    "moved_or_died": "movedordied moved died",
}


def contact_columns(table: Table) -> list[int]:
    """The columns of people named: the user's choice, or those headed like friend1, friend2."""
    if chosen := table.options.columns.get("contacts"):
        return [column for part in chosen.split(",") for column in _matching(table, part.strip())]
    numbered = [i for i, key in enumerate(table.keys) if CONTACT_COLUMN.fullmatch(key)]
    return numbered or [i for i, key in enumerate(table.keys) if key in _LISTS]


def _matching(table: Table, pattern: str) -> list[int]:
    found = [i for i, text in enumerate(table.header) if fnmatchcase(text.lower(), pattern.lower())]
    return found or [table.column(pattern)]


def read_wide(table: Table, layout: str = "one row a respondent") -> Interviews:
    headless = not table.has_header and "id" not in table.options.columns
    person_column = table.filled[0] if headless else respondent_column(table)
    columns = contact_columns(table)
    if not table.has_header and not columns:
        columns = [i for i in table.filled if i not in (person_column, table.role("site"))]
    own = table.find(ORIGINAL_HEADING)
    if not columns and own is None:
        raise unclear(table, "contacts", "the people named (several, if written like friend*)")
    columns = _questions(table, columns)
    people = table.ids(person_column)
    named = named_in(table, columns, set(people), nobody="" if own is not None else None)
    roles = {"id": table.header[person_column]}
    roles["contacts"] = ", ".join(table.header[column] for column in columns)
    if sites := local_sites(table, people):
        people = list(map(in_site, sites, people))
        named = [[in_site(site, x) for x in row] for site, row in zip(sites, named, strict=True)]
    interviews = [
        Interview(place, person, dict.fromkeys(row, place))
        for place, person, row in zip(places(table), people, named, strict=True)
    ]
    add_outcomes(table, interviews)
    if own is not None:
        _add_originals(table, own, interviews)
        layout = "surveyplan reports"
    elif not table.is_form_export and (twice := repeated(people)):
        raise table.error(
            table.row_numbers[twice[1]],
            f"the id “{people[twice[1]]}” is repeated from row {table.row_numbers[twice[0]]}. "
            "Keep one row for each respondent. If ids start again in each site, say so "
            "(--local-ids).",
        )
    return Interviews(table.name, layout, interviews, table.warnings, roles)


def _questions(table: Table, columns: list[int]) -> list[int]:
    """friend1, friend2 and advice1, advice2 are two relations."""
    if "contacts" in table.options.columns or not table.has_header:
        return columns
    stems = defaultdict(list)
    for column in columns:
        stems[re.split(r"\d", table.keys[column])[0]].append(column)
    chosen = choose_relations(table.name, list(stems), table.options, table.warnings)
    return [column for stem in chosen for column in stems[stem]]


def named_in(
    table: Table, columns: list[int], respondents: set[str], nobody: str | None = None
) -> list[list[str]]:
    """The ids in each row, without the codes for nobody."""
    rows: list[list[str]] = [[] for _ in table.row_numbers]
    for column in columns:
        if table.keys[column] in _LISTS or (table.is_form_export and len(columns) == 1):
            cells = _split(table, column, respondents)
        else:
            cells = list(enumerate(table.ids(column, required=False)))
        for position, text in cells:
            if text:
                rows[position].append(text)
    nobody = table.options.nobody if nobody is None else nobody
    codes = (
        _codes_for_nobody(table, rows, respondents)
        if nobody is None
        else {code.strip() for code in nobody.split(",")}
    )
    return [[text for text in row if text not in codes] for row in rows]


def _split(table: Table, column: int, respondents: set[str]) -> list[tuple[int, str]]:
    """A cell that lists several people, as a select_multiple question writes it."""
    texts = table.texts(column)
    spaced = any(" " in person for person in respondents)
    separator = r"[;|,]" if spaced or re.search("[;|,]", "".join(texts)) else r"\s+"
    cells = [(i, part) for i, text in enumerate(texts) for part in re.split(separator, text)]
    if separator == r"\s+" and len(cells) > len(texts):
        table.warnings.append(
            f"{table.name}: cells of “{table.header[column]}” were read as several ids with spaces "
            "between. If an id itself holds a space, put ; after it."
        )
    blame = table.blame(column, [table.row_numbers[position] for position, _ in cells])
    ids = read_ids([part for _, part in cells], blame, keep=table.options.keep_ids)
    return [(position, text) for (position, _), text in zip(cells, ids, strict=True)]


def _codes_for_nobody(table: Table, rows: list[list[str]], respondents: set[str]) -> set[str]:
    named = {text for row in rows for text in row}
    if "0" in respondents and "0" in named:
        for number, row in zip(table.row_numbers, rows, strict=True):
            if row.count("0") > 1:
                raise table.error(
                    number,
                    "0 seems to stand for nobody, but a respondent has the id 0. Leave such cells "
                    "empty, or say that 0 is nobody (--nobody 0).",
                )
        table.warnings.append(f"{table.name}: 0 was read as the respondent with that id.")
    numeric = all(text.isdecimal() for text in respondents)
    # NA may be someone's name, but nobody names one person twice, or has letters among numbers.
    missing = {
        text
        for text in named - respondents
        if _MISSING.fullmatch(text)
        and (numeric or not text.isalpha() or any(row.count(text) > 1 for row in rows))
    }
    if missing:
        table.warnings.append(
            f"{table.name}: read as nobody: {listed(sorted(missing))}. If that is wrong, list the "
            "codes for nobody (--nobody)."
        )
    return missing | ({"0"} - respondents)


def local_sites(table: Table, people: list[str]) -> list[str] | None:
    """Each row's site, if ids start again in each one."""
    local = table.options.local_ids
    if local is False or (local is None and (table.is_form_export or not repeated(people))):
        return None
    column = table.role("site")
    if column is None:
        if local:
            raise unclear(table, "site", "the site")
        return None
    sites = site_names(table, column)
    if local is None:
        # One id in two sites is more likely a slip than a way of numbering.
        if len(people) - len(set(people)) < max(2, len(people) / 5):
            return None
        if repeated(list(map(in_site, sites, people))) and len(set(sites)) == 1:
            return None
        table.warnings.append(
            f"{table.name}: ids start again in each “{table.header[column]}”, so they were joined "
            f"to it, as in “{in_site(sites[0], people[0])}”."
        )
    if "" in sites:
        raise table.blame(column)(sites.index(""), "the site is empty. Fill it in.")
    return sites


def add_outcomes(table: Table, interviews: list[Interview]) -> None:
    column = table.role("outcome")
    if column is None:
        return
    meanings = {word: outcome for outcome, words in _OUTCOMES.items() for word in words.split()}
    for position, (text, one) in enumerate(zip(table.texts(column), interviews, strict=True)):
        if text and fold(text) not in meanings:
            raise table.blame(column)(
                position,
                f"“{text[:40]}” is not an outcome. Write one of {listed(_OUTCOMES)}, or leave the "
                "column out (--column outcome=).",
            )
        one.outcome = meanings.get(fold(text), "")


def named_in_report(report: dict[str, object]) -> list[str]:
    """The people whom a report names, once each, as its row in our export lists them."""
    neighbours = report.get("neighbours")
    neighbours = neighbours if isinstance(neighbours, list) else []
    return list(dict.fromkeys(text for text in neighbours if text and isinstance(text, str)))


def _add_originals(table: Table, column: int, interviews: list[Interview]) -> None:
    edited = []
    for position, (text, one) in enumerate(zip(table.texts(column), interviews, strict=True)):
        try:
            report = json.loads(text or "{}")
            said = report.get("person"), report.get("outcome"), named_in_report(report)
        except (ValueError, AttributeError, RecursionError):
            raise table.blame(column)(position, "the cell is damaged. Empty it.") from None
        if said == (one.person, one.outcome, list(one.contacts)):
            one.original = report
        else:
            edited.append(table.row_numbers[position])
    if edited:
        table.warnings.append(
            f"{table.name}: rows changed since the export are new reports: {listed(edited)}."
        )
