"""Typing in the filled sheet of an interview."""

from typing import Any
from uuid import uuid4

from django import forms
from django.contrib.auth.models import User
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT
from surveyplan.fieldwork.plans.opening import positions_given, positions_to_trace
from surveyplan.interviews.paper.answers import AnswersForm, numbered
from surveyplan.interviews.paper.contacts import TypedContacts
from surveyplan.interviews.paper.forms import EntryForm
from surveyplan.interviews.paper.lookup import describe
from surveyplan.models import Assignment, Outcome, Person, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.questions.answers import interviews
from surveyplan.studies.questions.definition import about_named, about_respondent, generators
from surveyplan.studies.questions.values import read_values
from surveyplan.studies.roster import people_by_id

HOW_TO_TYPE = _("An id or a full name. Put + before someone not on the roster; type ? if unknown.")
_NO_NAMES = {
    "no_one": _("No one"),
    "dont_know": _("Does not know"),
    "refused": _("Will not say"),
}


class SheetForm(EntryForm):
    """One sheet. For someone who already has a report, it starts from that and corrects it."""

    outcome = forms.ChoiceField(
        label=_("Outcome"),
        choices=Outcome.choices,
        initial=Outcome.COMPLETE,
        widget=forms.RadioSelect,
    )

    def __init__(self, study: Study, assignment: Assignment, data: QueryDict | None) -> None:
        super().__init__(data)
        self.study, self.assignment, self.person = study, assignment, assignment.person
        self.questions = study.questionnaire["questions"]
        self.earlier = earlier = self.person.report
        self.follow_up = assignment.follow_up and earlier is not None
        self.known: list[str | None] = (earlier and earlier.contacts) or []
        self.said = next(iter(interviews(study, study.people.filter(pk=self.person.pk))), None)
        self.contacts_typed = TypedContacts(self.person, uuid4())
        #: The ids typed in each box, by its name generator, or "" for the box of none.
        self.named: dict[str, list[str]] = {}
        if earlier and not self.follow_up:
            self.initial = {"corrects": earlier.uuid, "outcome": earlier.outcome}
            self.initial["note"] = earlier.payload.get("note")
        if study.mode == Study.Mode.COINS:
            self._add_coins_fields()
        else:
            self._add_names_fields()
        own = [] if self.follow_up else about_respondent(self.questions)
        self.own = AnswersForm(
            study.questionnaire, own, data, "own", self.said and self.said.values
        )
        first = self.questions.index(generators(self.questions)[0])
        early = {question["id"] for question in self.questions[:first]}
        self.own_before = [field for field in self.own if field.name in early]
        self.own_after = [field for field in self.own if field.name not in early]
        for field in self.fields.values() if self.own_before else ():
            field.widget.attrs.pop("autofocus", None)
        for box in self.own_before[:1]:
            box.field.widget.attrs["autofocus"] = True
        self.asks_about = bool(about_named(self.questions))
        self.about: dict[str, AnswersForm] = {}
        if not self.is_bound and not self.follow_up:
            people = people_by_id(study, filter(None, self.known))
            self.contacts_typed.described = {key: describe(each) for key, each in people.items()}
            self._add_about([entry for entry in self.known if entry and entry in people])

    def _add_names_fields(self) -> None:
        """A box for each name generator, and one for names whose question the sheet leaves open."""
        naming = generators(self.questions)
        lists = self.said.named if self.said and naming[1:] else {}
        self.lists: dict[str, list[forms.BoundField]] = {}
        placed = []
        for question in naming if naming[1:] else []:
            key = question["id"]
            placed += (named := [each for each in lists.get(key, []) if each in self.known])
            asked = numbered(self.study.questionnaire, question)
            self.fields[f"contacts-{key}"] = _names_box(asked, named, 3, question == naming[0])
            self.fields[f"status-{key}"] = forms.ChoiceField(
                label=_("If they named no one here"),
                choices=[("", "—"), *_NO_NAMES.items()],
                required=False,
                initial=self.said and self.said.statuses.get(key, "").replace("named", ""),
            )
            self.lists[key] = [self[f"contacts-{key}"], self[f"status-{key}"]]
        rest = [entry for entry in self.known if entry not in placed]
        if self.lists:
            label = _("People named under no question in particular")
            self.fields["contacts"] = _names_box(label, rest, 3, False)
        else:
            label = _("People named, in the sheet's order, one a line")
            self.fields["contacts"] = _names_box(label, rest, 8, True)

    def _add_coins_fields(self) -> None:
        locked = self.follow_up
        self.fields["count"] = count = forms.IntegerField(
            label=_("How many people they counted"),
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
        # A sheet printed before a top-up lacks the new positions, which a follow-up then asks.
        self.printed = positions_given(self.assignment, self.study.plan, self.counted)
        if self.follow_up:
            self.traced = [at for at in self.traced if self.known[at] is None]
        for at in self.traced:
            known = self.known[at] if at < len(self.known) else None
            maybe = _("Number %(number)s, if it is on the sheet")
            label = _("Number %(number)s") if at in self.printed else maybe
            self.fields[f"place_{at + 1}"] = forms.CharField(
                label=label % {"number": at + 1},
                required=False,
                max_length=NAME_LENGTH,
                initial="?" if known == "" else known,
            )

    def _add_about(self, people: list[str]) -> None:
        questions = about_named(self.questions)
        for person in people if questions else []:
            earlier = self.said and self.said.about.get(person)
            data = self.data if self.is_bound else None
            form = AnswersForm(
                self.study.questionnaire, questions, data, f"about-{person}", earlier
            )
            self.about[person] = form

    def places(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("place_")]

    def people(self) -> list[tuple[str, AnswersForm]]:
        return [
            (self.contacts_typed.described[person], form) for person, form in self.about.items()
        ]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        self.contacts_typed.key = given.get("key") or self.contacts_typed.key
        coins, outcome = self.study.mode == Study.Mode.COINS, given.get("outcome")
        if outcome == Outcome.COMPLETE:
            given["neighbours"] = self._identified() if coins else self._named()
            self._add_about([entry for entry in given["neighbours"] if entry])
        elif any(text for name, text in given.items() if name.startswith(("contacts", "place_"))):
            self.add_error(
                "outcome", _("People are named below. Clear them, or choose Interviewed.")
            )
        typed = any(field.value() for field in self.own)
        # “Refused” is also for someone who answered the rest, but would name no one.
        self.asked = outcome in (Outcome.COMPLETE, Outcome.NO_ONE, Outcome.DONT_KNOW) or (
            outcome == Outcome.REFUSED and typed
        )
        if self.asked and not self._answers_fit():
            self.question_answers()
        elif typed and not self.asked and not self.earlier:
            self.add_error("outcome", _("Answers are typed below. Clear them, or choose another."))
        return given

    def _answers_fit(self) -> bool:
        as_written = self.cleaned_data["as_written"]
        fits = [self.own.check(self.person, self.named, as_written=as_written)]
        facts = self.said.values if self.follow_up and self.said else self.own.values
        sound = read_values(about_respondent(self.questions), facts, self.named).values
        for person, form in self.about.items():
            under = {key: True for key, named in self.named.items() if person in named}
            fits.append(form.check(self.person, sound | under, as_written=as_written))
        return all(fits)

    def _named(self) -> list[str | None]:
        sole = "" if self.lists else generators(self.questions)[0]["id"]
        boxes = {key: f"contacts-{key}" for key in self.lists} | {sole: "contacts"}
        everyone: list[str | None] = []
        for key, box in boxes.items():
            named = self.named[key] = []
            for typed in self.contacts_typed.entries(self.cleaned_data.get(box, "")):
                contact = self._contact(box, len(self.contacts_typed.understood) + 1, typed)
                # As on a phone, someone named under two questions keeps their first place.
                for listed in (named, everyone):
                    if not contact or contact not in listed:
                        listed.append(contact)
        if not everyone:
            self.add_error(
                next(iter(boxes.values())), _("Type the people named, or choose another outcome.")
            )
        return everyone

    def _identified(self) -> list[str | None]:
        if not self.counted and "count" not in self.errors:
            self.add_error("count", _("Type the count, or choose another outcome."))
        counted: list[str | None] = [None] * self.counted
        for at in self.traced:
            field = f"place_{at + 1}"
            if typed := self.cleaned_data.get(field):
                counted[at] = self._contact(field, at + 1, typed)
            elif at in self.printed and field not in self.errors:
                self.add_error(field, _("Type who this is, or ? if the sheet does not say."))
        return counted

    def _contact(self, field: str, number: int, typed: str) -> str:
        try:
            return self.contacts_typed.id_of(number, typed)
        except InputError as error:
            self.add_error(field, str(error))
            return ""

    def _answers(self) -> list[dict[str, Any]]:
        given, answers = self.cleaned_data, []
        for key in (question["id"] for question in generators(self.questions)):
            named = self.named.get(key, [])
            whole = given["outcome"] if given["outcome"] in _NO_NAMES else ""
            if status := "named" if named else given.get(f"status-{key}") or whole:
                answers.append({"question": key, "status": status, "neighbours": named})
        return answers

    def save(self, by: User) -> None:
        given = self.cleaned_data
        extras = {
            "added": list(self.contacts_typed.added.values()),
            "about": {person: form.values for person, form in self.about.items() if form.values},
        }
        said = {key: value for key, value in extras.items() if value}
        said["neighbours"] = given.get("neighbours", [])
        if self.asked and self.study.mode == Study.Mode.NAMES:
            said["answers"] = self._answers()
        if self.asked and not self.follow_up and generators(self.questions) != self.questions:
            said["values"] = self.own.values
        # Only its own sender can supersede a report.
        sender = self.earlier if self.earlier and given["corrects"] else self.assignment
        self.record(said, sender.enumerator, by)


def _names_box(label: Any, named: Any, rows: int, autofocus: bool) -> forms.CharField:
    return forms.CharField(
        label=label,
        required=False,
        max_length=20_000,
        initial="\n".join(entry or "?" for entry in named),
        widget=forms.Textarea({"rows": rows, "autofocus": autofocus, "dir": "auto"}),
    )


def assignment_of(person: Person) -> Assignment:
    assignment = None if person.withdrawn else getattr(person, "assignment", None)
    if assignment is None:
        message = _("%(person)s has no assignment. Check the id on the sheet.")
        raise InputError(message % {"person": describe(person)})
    return assignment
