"""The XForm that ODK Collect fills in, written as XLSForm rows and compiled by pyxform.

What an interview takes from the attachments is copied in by a `trigger`, never by a live
calculation: a sync may replace the files while a draft waits, and would change its answers.
"""

import hashlib
import json
import re
from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase
from typing import Any, NamedTuple

from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT
from surveyplan.models import Study
from surveyplan.models.studies import NAME_LENGTH

#: Leads every version, so that a later release can tell how to read a form that waited on a phone.
LAYOUT = 1
#: The choices in roster.csv that are not people. A person's value is their number.
NOT_LISTED, UNKNOWN = "new", "unknown"
NEWCOMER_DETAILS = ("household", "age")

CHOICES = {
    "visit": {
        "present": "Yes",
        "absent": "Absent: come back later",
        "moved_or_died": "Moved away or died",
    },
    "consent": {"yes": "Agrees", "no": "Refuses"},
    "status": {
        "named": "One or more people",
        "no_one": "No one",
        "dont_know": "Does not know",
        "refused": "Will not say",
    },
    "lock": {"yes": "The count is final"},
}

Row = dict[str, Any]


class Form(NamedTuple):
    id: str
    version: str
    title: str
    #: The XLSForm's sheets, as JSON.
    sheets: str

    @property
    def xml(self) -> bytes:
        return _compile(self.sheets)


def form_id(study: Study) -> str:
    return f"surveyplan-{study.pk}"


def form_of(study: Study) -> Form:
    """The version follows the questions and the mode alone, so renaming the study keeps it."""
    questionnaire = study.questionnaire
    languages = questionnaire["languages"]
    sheets = {
        "survey": [_translated(row, languages) for row in _survey(questionnaire, study.mode)],
        "choices": [
            _translated({"list_name": kind, "name": name, "label": label}, languages)
            for kind, choices in CHOICES.items()
            for name, label in choices.items()
        ],
    }
    version = f"{LAYOUT}.{hashlib.sha256(json.dumps(sheets).encode()).hexdigest()[:10]}"
    title = plain(study.name)
    sheets["settings"] = [
        {
            "form_title": title,
            "form_id": form_id(study),
            "version": version,
            "default_language": _language_name(languages[0]),
            "instance_name": "${person_label}",
            "client_editable": "yes",
        }
    ]
    return Form(form_id(study), version, title, json.dumps(sheets))


def plain(text: str) -> str:
    """Users' text, less what XML cannot hold and what pyxform would take for a field's name."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", "", text).replace("${", "$\u2060{")


@lru_cache(maxsize=64)
def _compile(sheets: str) -> bytes:
    # pyxform is slow to import, and most processes never need it.
    from pyxform.xls2xform import convert

    workbook = json.loads(sheets)
    for name, rows in list(workbook.items()):
        workbook[f"{name}_header"] = [{column: None for row in rows for column in row}]
    return str(convert(workbook, form_name="data").xform).encode()


def _language_name(language: dict[str, str]) -> str:
    # A colon would split the column's heading.
    return f"{' '.join(plain(language['name']).replace(':', ' ').split())} ({language['code']})"


def _translated(row: Row, languages: list[dict[str, str]]) -> Row:
    """One column a language. The study's wording is a dict; our own is the same in each."""
    shown = ("label", "hint", "constraint_message")
    return {column: value for column, value in row.items() if column not in shown} | {
        f"{column}::{_language_name(language)}": (
            plain(text[language["code"]]) if isinstance(text, dict) else text
        )
        for column in shown
        if (text := row.get(column))
        for language in languages
    }


def _row(kind: str, name: str, label: Any = None, **columns: Any) -> Row:
    return {"type": kind, "name": name, "label": label, **columns}


def _ask(kind: str, name: str, label: Any, **columns: Any) -> Row:
    return _row(kind, name, label, **{"required": "yes", **columns})


def _group(name: str, rows: list[Row], kind: str = "group", **columns: Any) -> list[Row]:
    return [_row(f"begin {kind}", name, **columns), *rows, {"type": f"end {kind}"}]


def _from_assignment(name: str, column: str) -> Row:
    value = f"instance('assignments')/root/item[name=${{respondent}}]/{column}"
    kept = f"if(${{respondent}}='', ${{{name}}}, {value})"
    return _row("calculate", name, calculation=kept, trigger="${respondent}")


def _survey(questionnaire: dict[str, Any], mode: str) -> list[Row]:
    codes = {language["code"]: language["code"] for language in questionnaire["languages"]}
    questions = questionnaire["questions"]
    if mode == Study.Mode.COINS:
        interview = _count_then_name(questions)
    else:
        interview = [row for question in questions for row in _name_everyone(question)]
    if questionnaire["ask_location"]:
        interview.append(_row("geopoint", "location", "Where is the interview? (optional)"))
    return [
        _row("start", "start"),
        _row("end", "end"),
        # Unlike the instanceID, it survives an edit, so the people added keep their ids.
        _row("calculate", "key", calculation="once(uuid())"),
        _ask(
            "select_one_from_file assignments.csv",
            "respondent",
            "Whom are you visiting?",
            hint="An empty list means that nothing is assigned. Sync when you have a signal.",
            appearance="autocomplete",
            # A draft can still be finished after its person has left the list.
            required="${person}=''",
        ),
        _from_assignment("person", "name"),
        _from_assignment("person_label", "label"),
        _from_assignment("positions", "positions"),
        _from_assignment("earlier_count", "earlier_count"),
        _from_assignment("long_roster", "long_roster"),
        _ask("select_one visit", "visit", "Did you find them?", hint="${person_label}"),
        _ask(
            "select_one consent", "consent", questionnaire["consent"], relevant="${visit}='present'"
        ),
        # A form cannot ask which language it is shown in, but it can read a label.
        _row("note", "code", codes, relevant="false()"),
        _row(
            "calculate",
            "language",
            calculation="jr:itext('/data/code:label')",
            trigger="${consent}",
        ),
        *_group("interview", interview, relevant="${consent}='yes'"),
        _row("text", "note", "A note for the coordinator (optional)", hint="Leave out names."),
    ]


def _name_everyone(question: dict[str, Any]) -> list[Row]:
    # No id holds a hyphen, so these names cannot clash with another question's.
    q = f"q-{question['id']}"
    contact = [
        _row("calculate", f"{q}-place", calculation="position(..)"),
        # A count() of equal answers would be stale while the constraint runs.
        _row(
            "calculate",
            f"{q}-others",
            calculation=f"join(' ', ../../{q}-contact[{q}-place!=current()/../{q}-place]/{q}-who)",
        ),
        *_identify(q, f"Person ${{{q}-place}}", question["text"]),
    ]
    rows = [
        _ask("select_one status", f"{q}-status", question["text"]),
        *_group(
            f"{q}-named",
            _group(f"{q}-contact", contact, "repeat", label="person"),
            relevant=f"${{{q}-status}}='named'",
        ),
    ]
    return _group(q, rows)


def _count_then_name(questions: list[dict[str, Any]]) -> list[Row]:
    wording = {
        code: "\n\n".join(question["text"][code] for question in questions)
        for code in questions[0]["text"]
    }
    locked = "${locked_count}!=''"
    counting = [
        _ask("select_one status", "status", wording, read_only=locked),
        _ask(
            "integer",
            "count",
            "How many people in all?",
            hint="They think of everyone once, in an order that they keep. No names yet.",
            relevant="${status}='named'",
            constraint=f". >= 1 and . <= {POSITIONS_SENT}",
            constraint_message=f"Give a number from 1 to {POSITIONS_SENT}.",
            read_only=locked,
        ),
        _ask(
            "select_one lock",
            "lock",
            "They counted ${count}. Is that everyone?",
            hint="The count cannot be changed after this.",
            relevant="${status}='named'",
        ),
    ]
    contact = [
        _row("calculate", "c-place", calculation="position(..)"),
        _row(
            "calculate",
            "c-others",
            calculation="join(' ', ../../c-contact[c-place!=current()/../c-place]/c-traced/c-who)",
        ),
        *_group(
            "c-traced",
            _identify("c", "Who is number ${c-place} of the ${total}?", wording),
            relevant="${c-place} <= ${total} and selected(${positions}, string(${c-place}))",
        ),
    ]
    return [
        *_group("counting", counting, relevant="${earlier_count}=''"),
        _row(
            "calculate",
            "locked_count",
            calculation="if(${locked_count}='' and ${lock}='yes', ${count}, ${locked_count})",
            trigger="${lock}",
        ),
        _row(
            "note",
            "follow_up",
            "This is a follow-up. Last time they counted ${earlier_count}. "
            "Ask them to think of the same people in the same order.",
            hint=wording,
            relevant="${earlier_count}!=''",
        ),
        _row(
            "calculate",
            "total",
            calculation="coalesce(${earlier_count}, coalesce(${locked_count}, 0))",
        ),
        *_group("c-contact", contact, "repeat", repeat_count="${total}"),
    ]


def _identify(q: str, label: str, question: dict[str, str]) -> list[Row]:
    """Picking one contact from the roster, or describing someone who is not on it."""
    letters = (
        f"translate(normalize-space(${{{q}-search}}), '{ascii_uppercase}', '{ascii_lowercase}')"
    )
    special = f".='{NOT_LISTED}' or .='{UNKNOWN}'"
    newcomer = [
        _ask("text", f"{q}-name", "Full name", **_at_most(NAME_LENGTH, "normalize-space(.)!=''")),
        *(
            _row("text", f"{q}-{detail}", f"{detail.title()} (optional)", **_at_most(NAME_LENGTH))
            for detail in NEWCOMER_DETAILS
        ),
    ]
    return [
        _ask(
            "text",
            f"{q}-search",
            label,
            hint="Type part of the name, to shorten the list.",
            relevant="${long_roster}='yes'",
        ),
        _ask(
            "select_one_from_file roster.csv",
            f"{q}-who",
            label,
            hint=question,
            appearance="autocomplete",
            choice_filter=f"search='*' or contains(search, {letters})",
            constraint=f"{special} or (.!=${{person}} and not(selected(${{{q}-others}}, .)))",
            constraint_message="That is the respondent, or someone already named.",
        ),
        *_group(
            f"{q}-new",
            newcomer,
            label="Someone who is not on the list",
            appearance="field-list",
            relevant=f"${{{q}-who}}='{NOT_LISTED}'",
        ),
    ]


def _at_most(length: int, also: str = "true()") -> dict[str, str]:
    return {
        "constraint": f"string-length(.) <= {length} and {also}",
        "constraint_message": f"Write 1 to {length} characters.",
    }
