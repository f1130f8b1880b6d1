"""The boxes in which a clerk types a sheet's answers to the study's own questions."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.interviews.paper.lookup import find_person
from surveyplan.models import Person
from surveyplan.studies.questions.definition import wording
from surveyplan.studies.questions.kinds import Question, kind_of, type_of
from surveyplan.studies.questions.questionnaire import Questionnaire
from surveyplan.studies.questions.values import read_values


def numbered(questionnaire: Questionnaire, question: Question) -> str:
    """Its wording, after the number that it has on the sheet."""
    text = wording(question["text"], questionnaire["languages"][0]["code"])
    return f"[{questionnaire['questions'].index(question) + 1}] {text}"


class AnswersForm(forms.Form):
    """Takes whatever is typed. `check` then says what a phone would have refused."""

    def __init__(
        self,
        questionnaire: Questionnaire,
        questions: list[Question],
        data: Mapping[str, Any] | None,
        prefix: str,
        earlier: Any = None,
    ) -> None:
        self.earlier = earlier if isinstance(earlier, dict) else {}
        super().__init__(data, prefix=prefix, initial=self.earlier)
        self.questions = [question for question in questions if kind_of(question).read]
        self.values: dict[str, Any] = {}
        code = questionnaire["languages"][0]["code"]
        for question in self.questions:
            options = [
                (choice["id"], f"{at} {wording(choice['text'], code)}")
                for at, choice in enumerate(question.get("choices", []), 1)
            ]
            if type_of(question) == "several":
                field: forms.Field = forms.MultipleChoiceField(
                    choices=options, widget=forms.CheckboxSelectMultiple
                )
            elif options:
                field = forms.ChoiceField(choices=[("", "—"), *options])
            else:
                example = {"placeholder": "2026-03-01"} if type_of(question) == "date" else {}
                box = forms.TextInput({"dir": "auto", "autocomplete": "off", **example})
                field = forms.CharField(max_length=5000, widget=box)
            field.required, field.label = False, numbered(questionnaire, question)
            self.fields[question["id"]] = field

    def check(self, respondent: Person, known: Mapping[str, Any], *, as_written: bool) -> bool:
        """Work out `values`. With `as_written`, answers that do not fit are kept as typed."""
        if not self.is_valid():
            return False
        typed = dict(self.cleaned_data)
        for question in self.questions:
            if type_of(question) == "person" and typed[key := question["id"]]:
                typed[key] = self._person(key, typed[key], respondent)
        reading = read_values(self.questions, typed, known)
        # A correction has no box for an answer to a question that has been removed since.
        unasked = {key: value for key, value in self.earlier.items() if key not in self.fields}
        self.values = unasked | reading.set_aside | reading.values
        unwanted = dict.fromkeys(
            reading.set_aside, _("After the other answers, this is not asked.")
        )
        for key, problem in () if as_written else (unwanted | reading.problems).items():
            self.add_error(key, problem)
        return not self.errors

    def _person(self, key: str, typed: str, respondent: Person) -> str:
        try:
            found = None if typed == "?" else find_person(respondent.study, typed, respondent.site)
            if found == respondent:
                raise InputError(_("“%(typed)s” is the respondent.") % {"typed": typed})
        except InputError as error:
            self.add_error(key, str(error))
            return ""
        return found.roster_id if found else ""
