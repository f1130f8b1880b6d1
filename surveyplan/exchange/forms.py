"""The preview page's reading options."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver.errors import InputError
from surveyplan.exchange.imports import KINDS, TABLE_OPTIONS
from surveyplan.exchange.wording import USES
from surveyplan.files.outline import Outline
from surveyplan.templatetags.sentences import without_flags

AUTOMATIC = ("", _("Work it out"))
NO_COLUMN = "(none)"
#: The roles that several columns can have.
_SEVERAL = ("contacts", "tie", "coupons")
DIRECTIONS = {
    "mutual": _("Both ways"),
    "forward": _("The first person influences the second"),
    "backward": _("The second person, or the one named, influences the first"),
}
ENCODINGS = {
    "utf-8": _("Unicode (UTF-8)"),
    "utf-16": _("Unicode (UTF-16)"),
    "cp1252": _("Western European (Windows)"),
    "mac_roman": _("Western European (Mac)"),
    "cp850": _("Western European (DOS)"),
    "cp1250": _("Central European"),
    "cp1257": _("Baltic"),
    "cp1254": _("Turkish"),
    "cp1251": _("Cyrillic"),
    "cp1253": _("Greek"),
    "cp1255": _("Hebrew"),
    "cp1256": _("Arabic"),
    "cp1258": _("Vietnamese"),
    "cp874": _("Thai"),
    "gb18030": _("Chinese, simplified"),
    "cp950": _("Chinese, traditional"),
    "cp932": _("Japanese"),
    "cp949": _("Korean"),
}
LAYOUTS = {
    "edges": _("One row for each tie"),
    "wide": _("One row for each respondent"),
    "matrix": _("A matrix"),
}


def _select(label: Any, choices: dict[str, Any]) -> forms.Field:
    # Any value is let through: the reader has a better message for a column that is not there.
    widget = forms.Select(choices=[AUTOMATIC, *choices.items()])
    return forms.CharField(label=label, required=False, widget=widget, strip=False)


def _as_given(heading: str | None, headings: list[str]) -> list[tuple[str, str]]:
    """A column that was chosen by its number has to stay chosen."""
    return [(heading, heading)] if heading and heading not in (*headings, NO_COLUMN) else []


class ReadingForm(forms.Form):
    sheet = _select(_("Sheet or file"), {})
    layout = _select(_("Layout"), LAYOUTS)
    direction = _select(_("Direction of ties"), DIRECTIONS)
    weight = forms.CharField(
        label=_("Strength of ties"),
        required=False,
        help_text=_("To keep it, the heading of its column, such as weight."),
    )
    relation = forms.CharField(
        label=_("Only these questions or kinds of tie"),
        required=False,
        help_text=_("Their names, with commas between."),
    )
    nobody = forms.CharField(
        label=_("Codes for nobody"), required=False, help_text=_("All of them, such as 0, 99.")
    )
    header = _select(_("First row"), {"yes": _("Holds headings"), "no": _("Holds data")})
    delimiter = _select(
        _("Between cells"),
        {
            "comma": _("Comma"),
            "semicolon": _("Semicolon"),
            "tab": _("Tab"),
            "space": _("Spaces"),
            "|": _("Vertical bar"),
        },
    )
    encoding = _select(_("Alphabet, if names look wrong"), ENCODINGS)
    local_ids = _select(_("Ids start again in each site"), {"yes": _("Yes"), "no": _("No")})
    number = forms.BooleanField(
        label=_("Number the people"), required=False, help_text=_("For a list that has no ids.")
    )
    match_spelling = forms.BooleanField(
        label=_("Match spellings"),
        required=False,
        help_text=_("Take 007 and 7, or Kito and KITO, for the same id or site."),
    )
    keep_ids = forms.BooleanField(
        label=_("Keep ids as written"),
        required=False,
        help_text=_("Even ones such as 1-Mar or 12.0."),
    )
    allow_unknown = forms.BooleanField(required=False)

    def __init__(self, kind: str, data: Any) -> None:
        super().__init__(data)
        self.kind = KINDS[kind]
        for name in set(self.fields) - {*TABLE_OPTIONS, *self.kind.options}:
            del self.fields[name]
        if "allow_unknown" in self.fields:
            self.fields["allow_unknown"].label = (
                _("Add people who are not on the roster")
                if kind == "reference"
                else _("Keep reports with unknown people, for review")
            )
        for role in self.kind.roles:
            label = _("Respondent") if role == "id" and kind != "roster" else USES[role]
            self.fields[f"column_{role}"] = field = _select(label, {})
            if role in _SEVERAL:
                field.widget = forms.TextInput()
                field.help_text = _("Headings, with commas between. A * stands for any ending.")

    def options(self) -> dict[str, Any]:
        if not self.is_valid():
            raise InputError(gettext("One of the reading options cannot be used. Choose it again."))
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
        for role in set(self.kind.roles) - set(_SEVERAL):
            worked_out = role in found and not self.data.get(f"column_{role}")
            self.fields[f"column_{role}"].widget.choices = [
                ("", gettext("Found: %(column)s") % {"column": found[role]})
                if worked_out
                else AUTOMATIC,
                *((heading, heading) for heading in outline.headings),
                *_as_given(self.data.get(f"column_{role}"), outline.headings),
                (NO_COLUMN, gettext("No such column")),
            ]

    def with_links(self, advice: dict[str, Any]) -> dict[str, Any]:
        """A reader's message, with the address of this page under each of its choices."""
        links = []
        for choice in advice["choices"]:
            options = dict(choice["options"])
            columns = options.pop("columns", {})
            values = {f"column_{role}": heading or NO_COLUMN for role, heading in columns.items()}
            values |= {k: {True: "yes", False: "no"}.get(v, v) for k, v in options.items()}
            if values.keys() <= self.fields.keys() | {"sheet"}:
                query = urlencode(dict(self.data.items()) | values)
                links.append({"label": choice["label"], "query": query})
        return {"text": without_flags(advice["text"]), "links": links}

    def column_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("column_")]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("column_")]
