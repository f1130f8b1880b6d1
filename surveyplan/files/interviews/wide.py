"""One row a respondent, with the people they named in numbered columns or in one cell."""

import json

from solver.wording import gettext_noop
from surveyplan.files import redcap
from surveyplan.files.accounts import BOOKKEEPING
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.columns import fold
from surveyplan.files.interviews.contacts import find_questions, headed_as_contacts
from surveyplan.files.interviews.named import Answers, as_written, named_in
from surveyplan.files.interviews.records import (
    Interview,
    Interviews,
    Question,
    places,
    respondent_column,
)
from surveyplan.files.sites import group_column, in_site, site_column, tidy_sites, ways_to_part
from surveyplan.files.sources import listed
from surveyplan.files.submissions import leave_out_void_rows, unfinished_rows
from surveyplan.files.systems import REDCAP
from surveyplan.files.tables import Table, repeated
from surveyplan.files.translation import gettext

#: In our own export of reports. The number is the version of what the cell holds.
ORIGINAL_HEADING = "report_json_v1"
_OUTCOMES = {
    "complete": "complete completed done interviewed",
    "no_one": "noone nobody",
    "dont_know": "dontknow donotknow dk",
    "refused": "refused refusal",
    "absent": "absent notathome",
    "moved_or_died": "movedordied moved died",
}


def read_wide(table: Table) -> Interviews:
    leave_out_void_rows(table)
    column, people = respondents_in(table)
    table.use(BOOKKEEPING, own := table.find(ORIGINAL_HEADING))
    if own is None:
        questions = find_questions(table, column, people)
        named = named_in(table, questions, set(people))
        _refuse_other_ids(table, column, people, named)
    else:
        table.options.refuse(table.name, gettext_noop("our own export"), "nobody", "relation")
        questions = [Question("", headed_as_contacts(table))]
        table.use("contacts", *questions[0].columns)
        named = as_written(table, questions, None)
    interviews = interviews_of(table, people, local_sites(table, people), named)
    layout = table.system or gettext_noop("one row a respondent")
    if own is not None:
        _add_originals(table, own, interviews)
        layout = gettext_noop("surveyplan reports")
    elif table.system == REDCAP:
        redcap.warn_of_events(table, list(map(bool, named)))
        interviews = _joined(interviews)
    elif not table.system and repeated([one.person for one in interviews]):
        interviews = _once_each(table, people, interviews)
    headings = (table.header[column] for question in questions for column in question.columns)
    roles = {"id": table.header[column], "contacts": ", ".join(headings)}
    return Interviews(table.name, layout, interviews, table.warnings, roles)


def respondents_in(table: Table) -> tuple[int, list[str]]:
    """The column of respondents, and each row's."""
    headless = not table.has_header and "id" not in table.options.columns
    column = table.filled[0] if headless else respondent_column(table)
    if table.system == REDCAP:
        redcap.spread_over_rows(table, [column, group_column(table)])
        redcap.choose_events(table)
    if any(unfinished := unfinished_rows(table)):
        blank = [out and not x for out, x in zip(unfinished, table.cells(column), strict=True)]
        if rows := [
            n
            for n, out, gone in zip(table.row_numbers, unfinished, blank, strict=True)
            if out and not gone
        ]:
            table.warnings.append(
                gettext("%(file)s: rows read though unfinished: %(rows)s.")
                % {"file": table.name, "rows": listed(rows)}
            )
        table.leave_out(blank, gettext_noop("unfinished, with no id"))
    table.use("id", column)
    for role in ("site", "outcome"):
        if table.options.columns.get(role):
            table.use(role, table.role(role))
    return column, table.ids(column)


def interviews_of(
    table: Table, people: list[str], sites: list[str] | None, named: Answers
) -> list[Interview]:
    if sites:
        people = list(map(in_site, sites, people))
        named = [[(in_site(s, x), q) for x, q in row] for s, row in zip(sites, named, strict=True)]
    interviews = [
        Interview(place, person, {contact: place for contact, _ in row}, answers=row)
        for place, person, row in zip(places(table), people, named, strict=True)
    ]
    add_outcomes(table, interviews)
    key = next((table.column(h) for h in ("KEY", "_uuid", "ResponseId") if table.has(h)), None)
    if key is not None and table.system:
        table.use(BOOKKEEPING, key)
        for one, text in zip(interviews, table.texts(key), strict=True):
            one.key = text
    return interviews


def _joined(interviews: list[Interview]) -> list[Interview]:
    """One interview for each respondent, with the names from all their rows."""
    joined: dict[str, Interview] = {}
    for one in interviews:
        first = joined.setdefault(one.person, one)
        first.outcome = first.outcome or one.outcome
        for contact, question in [] if first is one else one.answers:
            first.add(contact, one.place, question)
    return list(joined.values())


def _once_each(table: Table, people: list[str], interviews: list[Interview]) -> list[Interview]:
    if table.options.local_ids is False:
        return _joined(interviews)
    first, second = repeated([one.person for one in interviews]) or (0, 0)
    raise Unclear(
        gettext(
            "%(file)s, row %(row)s: the id “%(id)s” is repeated from row "
            "%(other_row)s. Keep one row for each respondent."
        )
        % {
            "file": table.name,
            "row": table.row_numbers[second],
            "id": interviews[second].person,
            "other_row": table.row_numbers[first],
        },
        *([] if table.options.local_ids else ways_to_part(table, people)),
        Choice(gettext("If those rows are one person's, read them together"), local_ids=False),
    )


def _refuse_other_ids(table: Table, own: int, people: list[str], named: Answers) -> None:
    """The people named may go by another column than the respondents do, such as their names."""
    contacts = {contact for row in named for contact, _ in row}
    name = table.find("name", "full name")
    if name not in (None, own) and not contacts.isdisjoint(people):
        names = set(map(str.casefold, table.texts(name or 0)))
        if found := sorted(x for x in contacts.difference(people) if x.casefold() in names):
            text = gettext(
                "%(file)s: these are names, not ids, and count as other people: %(names)s."
            )
            table.warnings.append(text % {"file": table.name, "names": listed(found)})
    if not contacts.isdisjoint(people) or table.options.columns.get("id") or not contacts:
        return
    for column in table.unread():
        cells = table.cells(column)
        found = sorted(contacts.intersection(cells))
        if len(found) * 2 >= len(contacts) and len(set(cells)) > 0.9 * len(cells):
            raise Unclear(
                gettext(
                    "%(file)s: nobody named is in “%(column)s”, but “%(example)s” and "
                    "others are in “%(other_column)s”."
                )
                % {
                    "file": table.name,
                    "column": table.header[own],
                    "example": found[0],
                    "other_column": table.header[column],
                },
                Choice(
                    gettext("Let respondents go by “%(column)s”")
                    % {"column": table.header[column]},
                    columns={"id": table.pointer(column)},
                ),
                Choice(
                    gettext("If those named are other people, keep the ids"),
                    columns={"id": table.pointer(own)},
                ),
            )


def local_sites(table: Table, people: list[str]) -> list[str] | None:
    """Each row's site, if ids start again in each one."""
    local = table.options.local_ids
    if local is False or (local is None and not repeated(people)):
        return None
    column = site_column(table) if local else table.role("site")
    if column is None:
        return None
    sites = table.texts(column)
    if local is None:
        pairs = {(site, person) for site, person in zip(sites, people, strict=True) if site}
        # One id in two sites is more likely a slip than a way of numbering.
        if len(pairs) - len(set(people)) < max(2, len(pairs) / 5):
            return None
        about = {"file": table.name, "column": table.header[column]}
        one = Choice(gettext("Or take an id for one person everywhere"), local_ids=False)
        if table.system or len(pairs) < 0.9 * len(people):
            raise Unclear(
                gettext("%(file)s: the same ids stand under more than one “%(column)s”.") % about,
                Choice(gettext("Ids start again in each: keep them apart"), local_ids=True),
                one,
            )
        example = in_site(sites[0], people[0])
        text = gettext(
            "%(file)s: ids start again in each “%(column)s”, so they were joined to it, as in "
            "“%(example)s”."
        )
        table.warnings.append(Advice(text % (about | {"example": example}), one))
    if "" in sites:
        raise table.blame(column)(sites.index(""), gettext("the site is empty. Fill it in."))
    table.use("site", column)
    return tidy_sites(table, sites)


def add_outcomes(table: Table, interviews: list[Interview]) -> None:
    column = table.role("outcome")
    if column is None:
        return
    table.use("outcome", column)
    meanings = {word: outcome for outcome, words in _OUTCOMES.items() for word in words.split()}
    for position, (text, one) in enumerate(zip(table.texts(column), interviews, strict=True)):
        if text and fold(text) not in meanings:
            raise table.blame(column)(
                position,
                gettext(
                    "“%(text)s” is not an outcome. Write one of %(names)s, or leave the "
                    "column out (--column outcome=)."
                )
                % {"text": text[:40], "names": listed(_OUTCOMES)},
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
            raise table.blame(column)(position, gettext("the cell is damaged. Empty it.")) from None
        if said == (one.person, one.outcome, list(one.contacts)):
            one.original = report
        else:
            edited.append(table.row_numbers[position])
    if edited:
        table.warnings.append(
            gettext("%(file)s: rows changed since the export are new reports: %(edited)s.")
            % {"file": table.name, "edited": listed(edited)}
        )
