"""The interview as XLSForm rows. No id holds a hyphen or a dot, so these names cannot clash."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT
from surveyplan.interviews.odk.naming import Naming
from surveyplan.interviews.odk.parts import (
    CONSENT,
    DOORSTEP,
    answer_test,
    ask,
    choices,
    filled,
    own_rows,
    visit_rows,
)
from surveyplan.models import Study
from surveyplan.studies.questions.definition import about_respondent, generators
from surveyplan.studies.questions.kinds import Question
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.xlsform.rows import Row, choice_rows, group, ref, relevance, row

STATUSES = {
    "named": _("One or more people"),
    "no_one": _("No one"),
    "dont_know": _("Does not know"),
    "refused": _("Will not say"),
}


def interview_sheets(questionnaire: Questionnaire, mode: str) -> tuple[list[Row], list[Row]]:
    """The survey sheet and the choices sheet."""
    questions = questionnaire["questions"]
    naming, coins = generators(questions), mode == Study.Mode.COINS
    lists = choices(
        visit=DOORSTEP, consent=CONSENT, status=STATUSES, lock={"yes": _("The count is final")}
    )
    rows = [] if naming == questions else [row("calculate", "own_questions", calculation="'yes'")]
    for question in questions:
        if about_respondent([question]):
            # A follow-up only identifies more people.
            rows += own_rows(question, questions, "${earlier_count}=''" if coins else "")
        elif coins and question == naming[0]:
            rows += _count_then_name(questions)
        elif not coins and question in naming:
            people = Naming(f"q-{question['id']}", questions, naming[: naming.index(question) + 1])
            rows += _name_everyone(question, people)
            lists += people.choices()
    copied = {"person": "name", "positions": "positions", "earlier_count": "earlier_count"}
    return visit_rows(questionnaire, "assignments", copied, rows), lists + choice_rows(questions)


def _name_everyone(question: Question, people: Naming) -> list[Row]:
    q, limit = people.prefix, question.get("limit")
    place = ref(f"{q}-place")
    within = f"{place} <= {limit}" if limit else ""
    contact = [
        *_place_and_others(q, f"{q}-key"),
        *people.rows(filled(_("Person %(number)s"), number=place), question["text"], within),
    ]
    hint: Any = question.get("hint")
    if limit:
        enough = filled(_("Only the first %(most)s are recorded. Add no more."), most=limit)
        contact.append(row("note", f"{q}-enough", enough, relevant=f"{place} > {limit}"))
        hint = hint or filled(_("Names to take, at most: %(most)s"), most=limit)
    rows = [
        ask("select_one status", f"{q}-status", question["text"], hint=hint),
        *people.before(),
        *group(
            f"{q}-named",
            group(f"{q}-contact", contact, "repeat", label=_("person")),
            relevant=f"${{{q}-status}}='named'",
        ),
    ]
    return group(q, rows, relevant=relevance(question, answer_test(people.questions)))


def _place_and_others(q: str, key: str) -> list[Row]:
    others = f"join(' ', ../../{q}-contact[{q}-place!=current()/../{q}-place]/{key})"
    return [
        row("calculate", f"{q}-place", calculation="position(..)"),
        # A count() of equal answers would be stale while the constraint runs.
        row("calculate", f"{q}-others", calculation=others),
    ]


def _count_then_name(questions: list[Question]) -> list[Row]:
    naming = generators(questions)
    wording = {
        code: "\n\n".join(question["text"][code] for question in naming)
        for code in naming[0]["text"]
    }
    locked = "${locked_count}!=''"
    counting = [
        ask("select_one status", "status", wording, read_only=locked),
        ask(
            "integer",
            "count",
            _("How many people in all?"),
            hint=_("They think of everyone once, in an order that they keep. No names yet."),
            relevant="${status}='named'",
            constraint=f". >= 1 and . <= {POSITIONS_SENT}",
            constraint_message=filled(_("Give a number from 1 to %(most)s."), most=POSITIONS_SENT),
            read_only=locked,
        ),
        ask(
            "select_one lock",
            "lock",
            filled(_("They counted %(count)s. Is that everyone?"), count="${count}"),
            hint=_("The count cannot be changed after this."),
            relevant="${status}='named'",
        ),
    ]
    who = filled(_("Who is number %(number)s of the %(all)s?"), number="${c-place}", all="${total}")
    contact = [
        *_place_and_others("c", "c-traced/c-key"),
        *group(
            "c-traced",
            Naming("c", questions, []).rows(who, wording),
            relevant="${c-place} <= ${total} and selected(${positions}, string(${c-place}))",
        ),
    ]
    again = _(
        "This is a follow-up. Last time they counted %(count)s. "
        "Ask them to think of the same people in the same order."
    )
    return [
        *group("counting", counting, relevant="${earlier_count}=''"),
        row(
            "calculate",
            "locked_count",
            calculation="if(${locked_count}='' and ${lock}='yes', ${count}, ${locked_count})",
            trigger="${lock}",
        ),
        row(
            "note",
            "follow_up",
            filled(again, count="${earlier_count}"),
            hint=wording,
            relevant="${earlier_count}!=''",
        ),
        row(
            "calculate",
            "total",
            calculation="coalesce(${earlier_count}, coalesce(${locked_count}, 0))",
        ),
        *group("c-contact", contact, "repeat", repeat_count="${total}"),
    ]
