"""The rows that Collect's forms share: the doorstep, own questions, and picking a person.

What a form takes from the attachments is copied in by a `trigger`, never by a live calculation:
a sync may replace the files while a draft waits, and would change its answers.
"""

from collections.abc import Callable
from typing import Any

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from surveyplan.interviews.odk import search
from surveyplan.studies.questions.kinds import Question, type_of
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.xlsform.rows import (
    Row,
    all_of,
    condition_test,
    group,
    question_row,
    ref,
    relevance,
    row,
)

#: The choices in roster.csv that are not people. A person's value is their number.
NOT_LISTED, UNKNOWN = "new", "unknown"

DOORSTEP = {
    "present": _("Yes"),
    "absent": _("Absent: come back later"),
    "moved_or_died": _("Moved away or died"),
}
CONSENT = {"yes": _("Agrees"), "no": _("Refuses")}

#: One of our prompts with its blanks filled in, still to be translated.
filled = lazy(lambda text, **blanks: str(text) % blanks, str)


def ask(kind: str, name: str, label: Any, **columns: Any) -> Row:
    return row(kind, name, label, **{"required": "yes", **columns})


def choices(**lists: dict[str, Any]) -> list[Row]:
    return [
        {"list_name": list_name, "name": name, "label": label}
        for list_name, labels in lists.items()
        for name, label in labels.items()
    ]


def visit_rows(
    questionnaire: Questionnaire, file: str, copied: dict[str, str], interview: list[Row]
) -> list[Row]:
    """A whole form around `interview`. `copied` names the columns of `file` that it needs."""
    codes = {language["code"]: language["code"] for language in questionnaire["languages"]}
    copied = {"person_label": "label", "details": "details", "long_roster": "long_roster"} | copied

    def copy(name: str, column: str) -> Row:
        value = f"instance('{file}')/root/item[name=${{respondent}}]/{column}"
        kept = f"if(${{respondent}}='', {ref(name)}, {value})"
        return row("calculate", name, calculation=kept, trigger="${respondent}")

    if questionnaire.get("ask_location"):
        where = row("geopoint", "location", _("Where is the interview? (optional)"))
        interview = [*interview, where]
    return [
        row("start", "start"),
        row("end", "end"),
        # Unlike the instanceID, it survives an edit, so the people added keep their ids.
        row("calculate", "key", calculation="once(uuid())"),
        ask(
            f"select_one_from_file {file}.csv",
            "respondent",
            _("Whom are you visiting?"),
            hint=_("An empty list means that nothing is assigned. Sync when you have a signal."),
            appearance="autocomplete",
            # A draft can still be finished after its person has left the list.
            required="${person}=''",
        ),
        *(copy(name, column) for name, column in copied.items()),
        ask(
            "select_one visit", "visit", _("Did you find them?"), hint="${person_label}\n${details}"
        ),
        ask(
            "select_one consent", "consent", questionnaire["consent"], relevant="${visit}='present'"
        ),
        # A form cannot ask which language it is shown in, but it can read a label.
        row("note", "code", codes, relevant="false()"),
        row(
            "calculate",
            "language",
            calculation="jr:itext('/data/code:label')",
            trigger="${consent}",
        ),
        *group("interview", interview, relevant="${consent}='yes'"),
        row(
            "dateTime",
            "come_back",
            _("When can they be found? (optional)"),
            hint=_("The time and your note show at the next visit."),
            relevant="${visit}='absent'",
        ),
        row("text", "note", _("A note (optional)"), hint=_("Leave out names.")),
    ]


def answer_name(question: Question, prefix: str = "") -> str:
    """It holds the type, so that a filled form can be read without today's questions."""
    return ".".join(filter(None, (prefix, type_of(question), question["id"])))


def answer_test(questions: list[Question]) -> Callable[[dict[str, Any]], str]:
    """Makes the test of a condition on one of `questions` that is asked once."""
    by_id = {question["id"]: question for question in questions}

    def test(condition: dict[str, Any]) -> str:
        source = by_id[condition["question"]]
        if type_of(source) == "names":
            return f"${{q-{source['id']}-status}}='named'"
        return condition_test(condition, ref(answer_name(source)))

    return test


def own_rows(question: Question, questions: list[Question], also: str = "") -> list[Row]:
    """A question that is asked once and makes no ties."""
    name, relevant = (
        answer_name(question),
        all_of(also, relevance(question, answer_test(questions))),
    )
    if type_of(question) != "person":
        return [question_row(question, name, relevant)]
    required = question.get("required")
    return pick_person(
        name,
        question["text"],
        f"name='{UNKNOWN}'" if not required else "",
        relevant,
        hint=question.get("hint"),
        constraint=".!=${person}",
        constraint_message=_("That is the respondent."),
    )


def pick_person(name: str, label: Any, always: str, relevant: str, **columns: Any) -> list[Row]:
    """One of the roster, or of its rows that are `always` shown. A long one is searched first."""
    stem = name.removesuffix("-who")
    box, words = f"{stem}-search", f"{stem}-words"
    found = f"search!='*' and {search.matches(words)}"
    return [
        ask(
            "text",
            box,
            label,
            hint=_("Type part of the name, to shorten the list."),
            relevant=all_of(relevant, "${long_roster}='yes'"),
        ),
        # Worked out here once, since the filter runs for each row of the roster.
        row("calculate", words, calculation=search.typed_words(box)),
        *(
            row("calculate", f"{words}{n}", calculation=f"selected-at({ref(words)}, {n})")
            for n in range(search.WORDS)
        ),
        ask(
            "select_one_from_file roster.csv",
            name,
            label,
            appearance="autocomplete",
            choice_filter=f"{always} or ({found})" if always else found,
            relevant=relevant,
            **columns,
        ),
    ]
