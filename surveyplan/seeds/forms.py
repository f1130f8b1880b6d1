"""The form that starts any run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest

from solver.diffusion.catalogue import model_of
from solver.errors import InputError
from surveyplan.seeds.inputs import split_ids
from surveyplan.seeds.options import Setting


@dataclass(frozen=True)
class Section:
    title: Any
    settings: Sequence[Setting]
    note: Any = ""
    #: Closed until someone opens it, unless it holds a value or an error.
    folded: bool = False
    for_researchers: bool = False


class RunForm(forms.Form):
    def __init__(
        self, request: HttpRequest, sections: Iterable[Section], initial: dict[str, Any]
    ) -> None:
        """Values in the address come before `initial`."""
        given = initial | request.GET.dict()
        super().__init__(request.POST or None, request.FILES or None, initial=given)
        self._sections = [section for section in sections if section.settings]
        for section in self._sections:
            self.fields |= {setting.name: _field(setting) for setting in section.settings}

    def clean(self) -> dict[str, Any]:
        """The fields for p are hidden where the model has none, but they are still sent."""
        asked = {name: None if value == "" else value for name, value in self.cleaned_data.items()}
        if asked.get("model") and not model_of(asked["model"]).takes_p:
            asked |= dict.fromkeys(asked.keys() & {"p", "p_low", "p_high", "ties"})
        return asked

    def sections(self) -> list[tuple[Section, list[forms.BoundField], bool]]:
        """Each with its fields, and whether any is in use."""
        return [
            (
                section,
                fields,
                any(
                    field.errors or field.value() not in (None, "", False, field.field.initial)
                    for field in fields
                ),
            )
            for section in self._sections
            for fields in [[self[setting.name] for setting in section.settings]]
        ]


class _People(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str] | None:
        try:
            return split_ids(super().clean(value)) or None
        except InputError as error:
            raise forms.ValidationError(str(error)) from error


class _Percentage(forms.FloatField):
    def clean(self, value: Any) -> float:
        return (super().clean(value) or 0) / 100


_CHANCE = partial(forms.FloatField, min_value=0, max_value=1)
_FIELDS: dict[str, Callable[..., forms.Field]] = {
    "fraction": _CHANCE,
    "chance": _CHANCE,
    "share": partial(_Percentage, min_value=0, max_value=100),
    "amount": partial(forms.FloatField, min_value=0),
    "flag": forms.BooleanField,
    "people": _People,
    "text": partial(forms.CharField, max_length=255),
}


def _field(setting: Setting) -> forms.Field:
    make = _FIELDS.get(setting.kind, forms.FileField)
    if setting.kind == "count":
        make = partial(forms.IntegerField, min_value=setting.least, max_value=setting.most)
    elif setting.choices is not None:
        widget = forms.RadioSelect if setting.kind == "radio" else forms.Select
        make = partial(forms.ChoiceField, choices=dict(setting.choices), widget=widget)
    label = f"{setting.title} (%)" if setting.kind == "share" else setting.title
    return make(
        label=label, help_text=setting.help, required=setting.required, initial=setting.initial
    )
