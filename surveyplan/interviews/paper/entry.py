"""Typing a filled sheet in."""

import re
from typing import Any, NamedTuple
from uuid import UUID, uuid4, uuid5

from django import forms
from django.contrib.auth.models import User
from django.http import QueryDict

from solver.errors import InputError
from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT
from surveyplan.fieldwork.plans.opening import positions_to_trace
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.interviews.paper.lookup import describe, find_person
from surveyplan.models import Assignment, Outcome, Person, Report, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.roster import people_by_id

HOW_TO_TYPE = "An id or a full name. Put + before someone not on the roster; type ? if unknown."


class Line(NamedTuple):
    """What an entry was taken to mean, for the clerk to check."""

    number: int
    text: str
    problem: bool = False


class SheetForm(forms.Form):
    """One sheet. For someone who already has a report, it starts from that and corrects it."""

    #: New each time the page is opened.
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    corrects = forms.UUIDField(widget=forms.HiddenInput, required=False)
    outcome = forms.ChoiceField(
        choices=Outcome.choices, initial=Outcome.COMPLETE, widget=forms.RadioSelect
    )

    def __init__(self, study: Study, assignment: Assignment, data: QueryDict | None) -> None:
        super().__init__(data)
        self.study, self.assignment, self.person = study, assignment, assignment.person
        self.earlier = earlier = self.person.report
        self.follow_up = assignment.follow_up and earlier is not None
        self.known: list[str | None] = (earlier and earlier.contacts) or []
        self.added: list[dict[str, str]] = []
        self.understood: list[Line] = []
        if earlier and not self.follow_up:
            self.initial = {"corrects": earlier.uuid, "outcome": earlier.outcome}
        if study.mode == Study.Mode.COINS:
            self._add_coins_fields()
        else:
            self.fields["contacts"] = forms.CharField(
                label="People named, in the sheet's order, one a line",
                help_text=HOW_TO_TYPE,
                required=False,
                max_length=20_000,
                initial="\n".join(entry or "?" for entry in self.known),
                widget=forms.Textarea({"rows": 8, "autofocus": True, "dir": "auto"}),
            )
        self.fields["note"] = forms.CharField(label="Note (optional)", required=False)

    def _add_coins_fields(self) -> None:
        locked = self.follow_up
        self.fields["count"] = count = forms.IntegerField(
            label="How many people they counted",
            min_value=1,
            max_value=max(POSITIONS_SENT, len(self.known)),
            required=False,
            disabled=locked,
            initial=len(self.known) or None,
            widget=forms.NumberInput({"autofocus": not locked}),
        )
        try:
            self.counted = count.clean(self["count"].value()) or 0
        except forms.ValidationError:
            self.counted = 0
        coins_of = self.earlier.roster_id if self.earlier else self.person.roster_id
        self.traced = positions_to_trace(self.study.plan, coins_of, self.counted)
        if self.follow_up:
            self.traced = [at for at in self.traced if self.known[at] is None]
        for at in self.traced:
            known = self.known[at] if at < len(self.known) else None
            self.fields[f"place_{at + 1}"] = forms.CharField(
                label=f"Number {at + 1}",
                required=False,
                max_length=NAME_LENGTH,
                initial="?" if known == "" else known,
            )

    def places(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("place_")]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        coins = self.study.mode == Study.Mode.COINS
        if given.get("outcome") == Outcome.COMPLETE:
            given["neighbours"] = self._identified() if coins else self._named()
        elif any(text for name, text in given.items() if name.startswith(("contacts", "place_"))):
            self.add_error("outcome", "People are named below. Clear them, or choose Interviewed.")
        return given

    def _named(self) -> list[str | None]:
        entries = []
        for line in self.cleaned_data.get("contacts", "").splitlines():
            # Several ids may share a line; a name or an id may also hold commas and spaces.
            parts = [part for part in re.split(r"[,;\s]+", line) if part]
            whole = len(parts) > 1 and people_by_id(self.study, [line.strip()])
            ids = all(part == "?" or re.search(r"\d", part) for part in parts)
            entries += parts if ids and not whole else [line.strip()]
        if not entries:
            self.add_error("contacts", "Type the people named, or choose another outcome.")
        named: list[str | None] = []
        for number, typed in enumerate(entries, 1):
            contact = self._contact("contacts", number, typed)
            # As on a phone, someone named under two questions keeps their first place.
            if not contact or contact not in named:
                named.append(contact)
        return named

    def _identified(self) -> list[str | None]:
        if not self.counted and "count" not in self.errors:
            self.add_error("count", "Type the count, or choose another outcome.")
        counted: list[str | None] = [None] * self.counted
        for at in self.traced:
            field = f"place_{at + 1}"
            if typed := self.cleaned_data.get(field):
                counted[at] = self._contact(field, at + 1, typed)
            elif field not in self.errors:
                self.add_error(field, "Type who this is, or ? if the sheet does not say.")
        return counted

    def _contact(self, field: str, number: int, typed: str) -> str:
        try:
            roster_id, meaning = self._meaning(typed)
        except InputError as error:
            self.add_error(field, str(error))
            self.understood.append(Line(number, str(error), problem=True))
            return ""
        self.understood.append(Line(number, meaning))
        return roster_id

    def _meaning(self, typed: str) -> tuple[str, str]:
        if typed == "?":
            return "", "Not identified"
        if typed.startswith("+") and not people_by_id(self.study, [typed]):
            name = " ".join(typed[1:].split())
            if not 0 < len(name) <= NAME_LENGTH:
                raise InputError(f"After +, type a name of up to {NAME_LENGTH} characters.")
            new_id = f"new-{uuid5(self.cleaned_data.get('key') or uuid4(), name.casefold())}"
            self.added.append({"id": new_id, "name": name})
            return new_id, f"{name} · new to the roster"
        person = find_person(self.study, typed, self.person.site)
        if person == self.person:
            raise InputError(f"“{typed}” is the respondent.")
        return person.roster_id, describe(person)

    def report_uuid(self) -> UUID:
        """Made from `key` and all that was typed: the same for a second click, else new."""
        typed = sorted(item for item in self.data.items() if item[0] != "csrfmiddlewaretoken")
        return uuid5(self.study.pk, ascii([self.person.number, typed]))

    def save(self, by: User) -> None:
        given = self.cleaned_data
        payload = {
            "uuid": str(self.report_uuid()),
            "person": self.person.roster_id,
            "outcome": given["outcome"],
            "neighbours": given.get("neighbours", []),
        }
        extras = {
            "added": self.added,
            "note": given["note"],
            "supersedes": given["corrects"] and str(given["corrects"]),
        }
        (receipt,) = record_reports(
            self.study,
            [payload | {key: value for key, value in extras.items() if value}],
            # Only its own sender can supersede a report.
            enumerator=(
                self.earlier.enumerator
                if self.earlier and given["corrects"]
                else self.assignment.enumerator
            ),
            source=Report.Source.PAPER,
            by=by,
        )
        if receipt.status == "rejected":
            raise InputError(receipt.reason)


def assignment_of(person: Person) -> Assignment:
    assignment = None if person.withdrawn else getattr(person, "assignment", None)
    if assignment is None:
        raise InputError(f"{describe(person)} has no assignment. Check the id on the sheet.")
    return assignment
