"""The forms for a study, and for one person of its roster."""

from typing import Any

from django import forms

from solver.errors import InputError
from surveyplan.files import RosterRow
from surveyplan.files.cells import clean, read_ids
from surveyplan.files.rosters import joined_aliases
from surveyplan.files.size_limits import ID_CHARACTERS
from surveyplan.models import Person, Study
from surveyplan.models.studies import NAME_LENGTH


class StudyForm(forms.Form):
    name = forms.CharField(label="Name of the study", max_length=255)
    ties = forms.ChoiceField(
        label="Which way does influence run?",
        widget=forms.RadioSelect,
        choices=[
            (Study.Ties.MUTUAL, "Both ways: “Whom do you talk to?”"),
            (Study.Ties.INFLUENCER, "From the person named: “Whom do you ask for advice?”"),
        ],
        initial=Study.Ties.MUTUAL,
    )
    mode = forms.ChoiceField(
        label="What does a respondent tell?",
        widget=forms.RadioSelect,
        choices=[
            (Study.Mode.NAMES, "The name of every contact"),
            (Study.Mode.COINS, "How many contacts, then the names of a random few"),
        ],
        initial=Study.Mode.NAMES,
        help_text="Every name tells you most. A random few make for shorter, more private visits.",
    )


class PersonForm(forms.Form):
    id = forms.CharField(max_length=ID_CHARACTERS, help_text="It cannot be changed later.")
    name = forms.CharField(max_length=NAME_LENGTH, required=False)
    site = forms.CharField(max_length=NAME_LENGTH, required=False)

    def __init__(self, data: Any, person: Person | None, keys: list[str]) -> None:
        super().__init__(data)
        self.keys = {f"detail_{number}": key for number, key in enumerate(keys)}
        for field, key in self.keys.items():
            label = "Other names" if key == "aliases" else key[:1].upper() + key[1:]
            self.fields[field] = forms.CharField(label=label, required=False)
        if person:
            self.fields["id"] = forms.CharField(disabled=True, help_text="An id cannot be changed.")
            self.initial = {"id": person.roster_id, "name": person.name, "site": person.site}
            self.initial |= {f: person.attributes.get(key, "") for f, key in self.keys.items()}

    def clean_id(self) -> str:
        typed = str(self.cleaned_data["id"])
        if self.fields["id"].disabled:
            return typed
        try:
            return read_ids([typed], lambda _, message: InputError(message), keep=True)[0]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        for field, before in self.initial.items():
            if before and self.cleaned_data.get(field) == "":
                self.add_error(field, "This can be changed, but not emptied.")

    def row(self) -> RosterRow:
        typed = {field: clean(text) for field, text in self.cleaned_data.items()}
        attributes = {key: typed[field] for field, key in self.keys.items()}
        attributes["aliases"] = joined_aliases(attributes["aliases"])
        return RosterRow(self.cleaned_data["id"], typed["name"], typed["site"], attributes)
