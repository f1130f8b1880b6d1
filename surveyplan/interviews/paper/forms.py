"""What the entry forms of an interview's sheet and of any other visit's have in common."""

from datetime import timedelta, timezone
from typing import Any
from uuid import UUID, uuid4, uuid5

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from solver.errors import InputError
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.reports.payloads import Receipt
from surveyplan.models import Enumerator, Outcome, Person, Report
from surveyplan.models.studies import NAME_LENGTH


class RespondentForm(forms.Form):
    respondent = forms.CharField(max_length=NAME_LENGTH)


class EntryForm(forms.Form):
    person: Person

    #: New each time the page is opened.
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    corrects = forms.UUIDField(widget=forms.HiddenInput, required=False)
    come_back = forms.DateTimeField(
        label=_("When to come back (optional)"),
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}),
    )
    #: The clerk's clock, in minutes ahead of UTC. The page fills it in.
    offset = forms.IntegerField(
        widget=forms.HiddenInput, required=False, min_value=-1439, max_value=1439
    )
    note = forms.CharField(label=_("Note (optional)"), required=False)
    as_written = forms.BooleanField(
        label=_("The sheet really says this: save it as it is"),
        help_text=_("Answers that do not fit are kept, and set aside in the downloads."),
        required=False,
    )

    def report_uuid(self) -> UUID:
        """Made from `key` and all that was typed: the same for a second click, else new."""
        lists = self.data.lists()  # type: ignore[attr-defined]
        typed = sorted(item for item in lists if item[0] != "csrfmiddlewaretoken")
        return uuid5(self.person.study_id, ascii([self.person.number, typed]))

    def question_answers(self) -> None:
        self.add_error("as_written", _("Some answers do not fit their questions. Check them."))

    def record(self, said: dict[str, Any], enumerator: Enumerator | None, by: User) -> Receipt:
        given = self.cleaned_data
        payload = {"uuid": str(self.report_uuid()), "person": self.person.roster_id}
        payload |= {key: given[key] for key in ("outcome", "note") if given[key]}
        if given["corrects"]:
            payload["supersedes"] = str(given["corrects"])
        if given["come_back"] and given["outcome"] == Outcome.ABSENT:
            clock = timezone(timedelta(minutes=given["offset"] or 0))
            payload["come_back"] = given["come_back"].replace(tzinfo=clock).isoformat()
        (receipt,) = record_reports(
            self.person.study,
            [payload | said],
            enumerator=enumerator,
            source=Report.Source.PAPER,
            by=by,
        )
        if receipt.status == "rejected":
            raise InputError(receipt.reason)
        return receipt
