"""The ids in the columns of people named, without the codes for nobody."""

import re
from collections import Counter
from itertools import chain

from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import read_ids
from surveyplan.files.codes import Named, given_codes, labelled_codes, possible_codes
from surveyplan.files.evidence import KnownIds
from surveyplan.files.interviews.contacts import LISTS
from surveyplan.files.interviews.records import Question
from surveyplan.files.interviews.tick_boxes import ticks
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext, grouped

#: For each row, the id and the question of each name given.
Answers = list[list[tuple[str, str]]]


def named_in(table: Table, questions: list[Question], respondents: set[str]) -> Answers:
    rows = as_written(table, questions, respondents)
    codes, repeats = given_codes(table.options), _repeats(rows)
    if codes is None:
        columns = [column for question in questions for column in question.columns]
        codes = _codes_for_nobody(table, rows, repeats, respondents, columns)
    _warn_of_repeats(table, [x for x in repeats if x[1] not in codes], respondents, codes)
    if codes.isdisjoint(chain.from_iterable(map(dict, rows))):
        return rows
    return [[answer for answer in row if answer[0] not in codes] for row in rows]


def as_written(table: Table, questions: list[Question], respondents: set[str] | None) -> Answers:
    """With no `respondents` to hold a cell against, each is one id."""
    rows: Answers = [[] for _ in table.row_numbers]
    known = respondents and KnownIds([*respondents, *table.options.roster_ids])
    for question in questions:
        for position, column in enumerate(question.columns):
            if question.ticked is not None:
                person = question.ticked[position]
                cells = [(row, person) for row, yes in enumerate(ticks(table, column)) if yes]
            elif known and not "".join(table.cells(column)).isalnum():
                is_list = table.keys[column] in LISTS or (
                    table.is_form_export and not question.columns[1:]
                )
                cells = _split(table, column, known, is_list)
            else:
                cells = list(enumerate(table.ids(column, required=False)))
            for row, text in cells:
                if text:
                    rows[row].append((text, question.name))
    return rows


def _split(table: Table, column: int, known: KnownIds, is_list: bool) -> list[tuple[int, str]]:
    """Cells may list several people. In a column that `is_list`, any separator counts."""
    texts = table.texts(column) if column in table.encoded else table.cells(column)
    spaced = any(" " in person for person in known.ids)
    separator = r"[;|,]" if spaced or re.search("[;|,]", "".join(texts)) else r"\s+"

    def parts(text: str) -> list[str]:
        found = [text] if table.options.keep_ids and not is_list else known.parts(text)
        is_whole = found != [text] or text in known.ids or possible_codes([text]) == [text]
        return re.split(separator, text) if is_list and not is_whole else found

    cells = [(row, part) for row, text in enumerate(texts) for part in parts(text)]
    if len(cells) == len(texts) and [part for _, part in cells] == texts:
        return list(enumerate(table.ids(column, required=False)))
    example = next((text for text in texts if parts(text)[1:]), "")
    if example and not is_list:
        table.warnings.append(
            Advice(
                gettext(
                    "%(file)s: cells of “%(column)s” such as “%(value)s” were read as "
                    "several people."
                )
                % {"file": table.name, "column": table.header[column], "value": example[:40]},
                Choice(gettext("Or read each cell as one id"), keep_ids=True),
            )
        )
    elif example and separator == r"\s+" and not table.is_form_export:
        table.warnings.append(
            gettext(
                "%(file)s: cells of “%(column)s” were read as several ids with spaces "
                "between. If an id itself holds a space, put ; after it."
            )
            % {"file": table.name, "column": table.header[column]}
        )
    blame = table.blame(column, [table.row_numbers[row] for row, _ in cells])
    ids = read_ids([part for _, part in cells], blame, keep=table.options.keep_ids)
    return [(row, text) for (row, _), text in zip(cells, ids, strict=True)]


def _repeats(rows: Answers) -> list[tuple[int, str]]:
    """Each row that gives one answer twice to one question, with that answer."""
    return [
        (position, text)
        for position, row in enumerate(rows)
        if len(set(row)) < len(row)
        for (text, _), count in Counter(row).items()
        if count > 1
    ]


def _codes_for_nobody(
    table: Table,
    rows: Answers,
    repeats: list[tuple[int, str]],
    respondents: set[str],
    columns: list[int],
) -> set[str]:
    # To name someone under each of eight questions is to name them once.
    namers = Counter(chain.from_iterable(map(dict, rows)))
    labelled = set().union(*(labelled_codes(table.value_labels.get(i, {})) for i in columns))
    possible = set(possible_codes(namers))
    certain = (labelled | {"0"}) - respondents
    for code in sorted(possible & respondents):
        doubled = [position for position, text in repeats if text == code]
        if doubled[0 if code == "0" else 2 :]:
            raise Unclear(
                gettext(
                    "%(file)s, row %(row)s: %(code)s seems to stand for nobody, but a "
                    "respondent has the id %(code)s."
                )
                % {"file": table.name, "row": table.row_numbers[doubled[0]], "code": code},
                Choice(
                    gettext("Read it as nobody"),
                    nobody=",".join(sorted({code, *certain})),
                ),
                Choice(
                    gettext("Or read it as that respondent"),
                    nobody=",".join(sorted(certain)) or "none",
                ),
            )
    if "0" in respondents and "0" in namers:
        table.warnings.append(
            gettext("%(file)s: 0 was read as the respondent with that id.") % {"file": table.name}
        )
    twice = Counter(text for _, text in repeats)
    counts = {code: namers[code] + twice[code] for code in (possible | twice.keys()) - respondents}
    most = max((n for text, n in namers.items() if text not in counts), default=0)
    named = Named(table.name, counts, respondents | namers.keys(), most, twice, certain)
    return named.nobody(table.options, table.warnings)


def _warn_of_repeats(
    table: Table, repeats: list[tuple[int, str]], respondents: set[str], codes: set[str]
) -> None:
    """A slip may name a friend twice, but what fills up row after row is a code."""
    rows = table.row_numbers
    rows_with = Counter(text for _, text in repeats)
    odd = [
        (position, text)
        for position, text in repeats
        if rows_with[text] > 2 + len(rows) / 20
        or (
            text not in respondents
            and text not in table.options.roster_ids
            and rows_with[text] * 50 > len(rows)
        )
    ]
    if odd:
        position, text = odd[0]
        table.warnings.append(
            Advice(
                gettext(
                    "%(file)s, row %(row)s: “%(text)s” is named twice in one answer, and "
                    "was read as a person. Such rows: %(count)s."
                )
                % {
                    "file": table.name,
                    "row": table.row_numbers[position],
                    "text": text,
                    "count": grouped(rows_with[text]),
                },
                Choice(gettext("Or read it as nobody"), nobody=",".join(sorted({text, *codes}))),
            )
        )
