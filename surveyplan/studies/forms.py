"""The forms for a study, and for one person of its roster."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver.errors import InputError
from surveyplan.files import RosterRow
from surveyplan.files.cells import clean, read_ids
from surveyplan.files.rosters import joined_aliases
from surveyplan.files.size_limits import ID_CHARACTERS
from surveyplan.files.spelling import similar
from surveyplan.models import Person, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.questions.answers import answer_columns
from surveyplan.studies.roster import FIELD_COLUMNS, columns_of, site_names

_DETAILS = {
    "aliases": _("Other names"),
    "household": _("Household"),
    "age": _("Age"),
    "gender": _("Gender"),
}


class NameForm(forms.Form):
    name = forms.CharField(label=_("Name of the study"), max_length=NAME_LENGTH)


class StudyForm(NameForm):
    ties = forms.ChoiceField(
        label=_("Which way does influence run?"),
        widget=forms.RadioSelect,
        choices=[
            (Study.Ties.MUTUAL, _("Both ways: “Whom do you talk to?”")),
            (Study.Ties.INFLUENCER, _("From the person named: “Whom do you ask for advice?”")),
        ],
        initial=Study.Ties.MUTUAL,
    )
    mode = forms.ChoiceField(
        label=_("What does a respondent tell?"),
        widget=forms.RadioSelect,
        choices=[
            (Study.Mode.NAMES, _("The name of every contact")),
            (Study.Mode.COINS, _("How many contacts, then the names of a random few")),
        ],
        initial=Study.Mode.NAMES,
        help_text=_(
            "Every name tells you most. A random few make for shorter, more private visits."
        ),
    )


class ColumnsForm(forms.Form):
    phone_columns = forms.MultipleChoiceField(
        label=_("Sent to the enumerators"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_(
            "Tick what helps them to find a person, such as directions, a phone number, latitude "
            "and longitude. They always get names, household, age and gender. In an offline plan, "
            "tick hamlet or class too: phones choose better leads with it."
        ),
    )
    planner_columns = forms.MultipleChoiceField(
        label=_("Shown to planners"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("Planners can split results by these. Leave out anything sensitive."),
    )

    def __init__(self, data: Any, study: Study) -> None:
        super().__init__(data, initial=vars(study))
        columns = {column: column for column in columns_of(study)}
        for name, known, always in (
            ("phone_columns", columns, FIELD_COLUMNS),
            ("planner_columns", columns | answer_columns(study), ("aliases",)),
        ):
            offered = sorted({*known, *getattr(study, name)} - {*always, "photo"})
            field = self.fields[name]
            if offered and isinstance(field, forms.ChoiceField):
                field.choices = [(column, known.get(column, column)) for column in offered]
            else:
                del self.fields[name]


class PersonForm(forms.Form):
    id = forms.CharField(
        label=_("Id"), max_length=ID_CHARACTERS, help_text=_("It cannot be changed later.")
    )
    name = forms.CharField(label=_("Name"), max_length=NAME_LENGTH, required=False)
    site = forms.CharField(label=_("Site"), max_length=NAME_LENGTH, required=False)
    as_typed = forms.BooleanField(
        label=_("Keep it as I typed it"), required=False, widget=forms.HiddenInput
    )

    def __init__(self, data: Any, study: Study, person: Person | None) -> None:
        super().__init__(data)
        self.study, self.person = study, person
        columns = [*_DETAILS, *sorted(set(columns_of(study)) - {*_DETAILS, "photo"})]
        self.keys = {f"detail_{number}": key for number, key in enumerate(columns)}
        for field, key in self.keys.items():
            label = _DETAILS.get(key, key[:1].upper() + key[1:])
            self.fields[field] = forms.CharField(label=label, required=False)
        if person:
            self.fields["id"].disabled = True
            self.initial = {"id": person.roster_id, "name": person.name, "site": person.site}
            self.initial |= {f: person.attributes.get(key, "") for f, key in self.keys.items()}

    def clean_id(self) -> str:
        typed = str(self.cleaned_data["id"])
        if self.person:
            return typed
        try:
            typed = read_ids([typed], lambda row, message: InputError(message), keep=True)[0]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if self.study.people.filter(roster_id=typed).exists():
            raise forms.ValidationError(_("Someone on the roster already has this id."))
        return typed

    def clean(self) -> None:
        """Ask before a slip of the keyboard makes a second site, or a second person."""
        if self.cleaned_data["as_typed"]:
            return
        ids = self.study.people.values_list("roster_id", flat=True)
        for field, known in (("site", site_names(self.study)), ("id", () if self.person else ids)):
            typed = clean(self.cleaned_data.get(field, ""))
            if typed and (like := similar(typed, known)):
                message = _("The roster already has “%(like)s”. Use that, or tick the box below.")
                self.add_error(field, message % {"like": like})
                self.fields["as_typed"].widget = forms.CheckboxInput()

    def row(self) -> RosterRow:
        attributes = {key: clean(self.cleaned_data[field]) for field, key in self.keys.items()}
        attributes["aliases"] = joined_aliases(attributes["aliases"])
        name, site = (clean(self.cleaned_data[field]) for field in ("name", "site"))
        return RosterRow(self.cleaned_data["id"], name, site, attributes)
