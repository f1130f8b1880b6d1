"""The form that starts an analysis."""

from typing import Any

from django import forms

from surveyplan.seeds.from_survey.service import LARGEST_SEED

_IDS = forms.Textarea(attrs={"rows": 2})
_MOST = 10**9


class AnalysisForm(forms.Form):
    k = forms.IntegerField(
        label="Seeds",
        min_value=1,
        max_value=_MOST,
        help_text="How many people the programme can give the intervention to.",
    )
    p = forms.FloatField(
        label="Chance of passing it on (p)",
        min_value=0,
        max_value=1,
        help_text="0.1 means that someone who has it passes it to one contact in ten.",
    )


class LimitsForm(forms.Form):
    excluded = forms.CharField(
        label="People who cannot be seeds",
        required=False,
        widget=_IDS,
        help_text="Roster ids, one a line or with commas between.",
    )
    already_seeded = forms.CharField(
        label="People who already have it",
        required=False,
        widget=_IDS,
        help_text="The new seeds are chosen to add the most to what these people reach.",
    )
    quota = forms.IntegerField(
        label="Most seeds in any one site", required=False, min_value=1, max_value=_MOST
    )
    seed = forms.IntegerField(
        label="Random seed",
        required=False,
        min_value=0,
        max_value=LARGEST_SEED,
        help_text="Leave it empty and one is drawn and recorded.",
    )
    weight_column = forms.ChoiceField(
        label="Count people by this column",
        required=False,
        help_text="A column of numbers, such as household size, says how much each person counts.",
    )
    weight_value = forms.CharField(
        label="Or count only those whose value is",
        required=False,
        max_length=255,
        help_text="For example “F”, with the column gender, to reach the most women.",
    )

    def __init__(self, data: Any, columns: list[str]) -> None:
        super().__init__(data)
        choices = [("", "Everyone counts the same"), *((name, name) for name in columns)]
        self.fields["weight_column"].choices = choices  # type: ignore[attr-defined]
