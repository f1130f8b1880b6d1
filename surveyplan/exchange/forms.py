"""The preview page's reading options."""

import re
from typing import Any

from django import forms

from solver.errors import InputError
from surveyplan.exchange.imports import KINDS, TABLE_OPTIONS
from surveyplan.exchange.reference_import import DIRECTIONS
from surveyplan.files.outline import Outline

AUTOMATIC = ("", "Work it out")
NO_COLUMN = "(none)"
ROLE_LABELS = {
    "source": "First person of a tie",
    "target": "Second person, or the one named",
    "contacts": "Several columns of people named",
    "aliases": "Other names",
    "site": "Site or village",
}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
LAYOUTS = {
    "edges": "One row for each tie",
    "wide": "One row for each respondent",
    "matrix": "A matrix",
}


def without_flags(message: str) -> str:
    """A reader's message for a page, where the form below it stands in for the flags."""
    return re.sub(r" \(--[^)]*\)", "", message)


def _select(label: str, choices: dict[str, str], first: tuple[str, str] = AUTOMATIC) -> forms.Field:
    # Any value is let through: the reader has a better message for a column that is not there.
    widget = forms.Select(choices=[first, *choices.items()])
    return forms.CharField(label=label, required=False, widget=widget, strip=False)


class ReadingForm(forms.Form):
    sheet = _select("Sheet or file", {})
    layout = _select("Layout", LAYOUTS)
    direction = _select("Direction of ties", DIRECTIONS)
    weight = forms.CharField(
        label="Weights of ties",
        required=False,
        help_text="To keep them, the heading of their column, such as weight.",
    )
    relation = forms.CharField(
        label="Only these relations", required=False, help_text="Their names, with commas between."
    )
    nobody = forms.CharField(
        label="Codes for nobody", required=False, help_text="Such as 0, 99. Usually 0 or empty."
    )
    header = _select("First row", {"yes": "Holds headings", "no": "Holds data"})
    delimiter = _select(
        "Between cells",
        {"comma": "Comma", "semicolon": "Semicolon", "tab": "Tab", "space": "Spaces", "|": "Bar"},
    )
    encoding = _select("Encoding", ENCODINGS)
    local_ids = _select("Ids start again in each site", {"yes": "Yes", "no": "No"})
    keep_ids = forms.BooleanField(
        label="Keep ids as written", required=False, help_text="Even ones such as 1-Mar or 12.0."
    )
    allow_unknown = forms.BooleanField(required=False)

    def __init__(self, kind: str, data: Any) -> None:
        super().__init__(data)
        self.kind = KINDS[kind]
        for name in set(self.fields) - {*TABLE_OPTIONS, *self.kind.options}:
            del self.fields[name]
        if "allow_unknown" in self.fields:
            self.fields["allow_unknown"].label = (
                "Add people who are not on the roster"
                if kind == "reference"
                else "Keep reports with unknown people, for review"
            )
        for role in self.kind.roles:
            label = "Respondent" if role == "id" and kind != "roster" else role.capitalize()
            self.fields[f"column_{role}"] = _select(ROLE_LABELS.get(role, label), {})
        if "contacts" in self.kind.roles:
            self.fields["column_contacts"].widget = forms.TextInput()
            self.fields["column_contacts"].help_text = "Headings with commas between, or friend*."

    def options(self) -> dict[str, Any]:
        if not self.is_valid():
            raise InputError("One of the reading options cannot be used. Choose it again.")
        options = dict(self.cleaned_data)
        chosen = {role: options.pop(f"column_{role}") for role in self.kind.roles}
        options["columns"] = {r: "" if h == NO_COLUMN else h for r, h in chosen.items() if h}
        for name in ("header", "local_ids"):
            options[name] = {"yes": True, "no": False}.get(options[name])
        return options

    def offer(self, outline: Outline, found: dict[str, str]) -> None:
        """Fill the lists from the file, and say what was worked out."""
        self.fields["sheet"].widget.choices = [AUTOMATIC, *((s, s) for s in outline.sheets)]
        if not outline.sheets:
            del self.fields["sheet"]
        for role in set(self.kind.roles) - {"contacts"}:
            worked_out = role in found and not self.data.get(f"column_{role}")
            self.fields[f"column_{role}"].widget.choices = [
                ("", f"Found: {found[role]}") if worked_out else AUTOMATIC,
                *((heading, heading) for heading in outline.headings),
                (NO_COLUMN, "No such column"),
            ]

    def column_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("column_")]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("column_")]
