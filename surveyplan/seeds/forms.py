"""The form that starts any run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpRequest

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

    def sections(self) -> list[tuple[Section, list[forms.BoundField], bool]]:
        """Each with its fields, and whether any is in use."""
        return [
            (section, fields, any(field.errors or field.value() for field in fields))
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


def _field(setting: Setting) -> forms.Field:
    words: dict[str, Any] = {
        "label": setting.title,
        "help_text": setting.help,
        "required": setting.required,
        "initial": setting.initial,
    }
    match setting.kind:
        case "count":
            return forms.IntegerField(min_value=setting.least, max_value=setting.most, **words)
        case "fraction" | "chance":
            return forms.FloatField(min_value=0, max_value=1, **words)
        case "share":
            words["label"] = f"{setting.title} (%)"
            return _Percentage(min_value=0, max_value=100, **words)
        case "amount":
            return forms.FloatField(min_value=0, **words)
        case "flag":
            return forms.BooleanField(**words)
        case "choice":
            return forms.ChoiceField(choices=dict(setting.choices or {}), **words)
        case "people":
            return _People(**words)
        case "text":
            return forms.CharField(max_length=255, **words)
    return forms.FileField(**words)
