"""Typing in the filled sheet of a visit that is no interview, such as an invitation."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveyplan.fieldwork.reports.payloads import Receipt
from surveyplan.interviews.paper.answers import AnswersForm
from surveyplan.interviews.paper.forms import EntryForm
from surveyplan.models.visits import Visit, VisitOutcome


class VisitSheetForm(EntryForm):
    """For a visit that has been answered, it starts from that answer and replaces it."""

    outcome = forms.ChoiceField(
        label=_("Outcome"),
        choices=VisitOutcome.choices,
        initial=VisitOutcome.COMPLETE,
        widget=forms.RadioSelect,
    )

    def __init__(self, visit: Visit, data: QueryDict | None) -> None:
        # While it is open, its report is an absence, which the next sheet does not correct.
        self.earlier = None if visit.status == Visit.Status.OPEN else visit.report
        earlier = self.earlier.payload if self.earlier else {}
        super().__init__(
            data, initial={key: earlier[key] for key in earlier.keys() & {"outcome", "note"}}
        )
        self.visit, self.person = visit, visit.person
        self.initial["corrects"] = self.earlier and self.earlier.uuid
        questionnaire = visit.form.questionnaire
        self.own = AnswersForm(
            questionnaire, questionnaire["questions"], data, "own", earlier.get("values")
        )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("outcome") == VisitOutcome.COMPLETE:
            if not self.own.check(self.person, {}, as_written=given["as_written"]):
                self.question_answers()
        elif any(field.value() for field in self.own) and not self.earlier:
            self.add_error("outcome", _("Answers are typed below. Clear them, or choose another."))
        return given

    def save(self, by: User) -> Receipt:
        said = {"kind": "visit", "visit": self.visit.pk, "values": self.own.values}
        return self.record(said, self.visit.enumerator, by)
