from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveyplan.campaigns.delivery import MARKS, TrialPlan
from surveyplan.campaigns.invitations import State
from surveyplan.campaigns.wording import LABELS, Wording, wording_of
from surveyplan.models.campaigns import Campaign, Method
from surveyplan.studies.questions.definition import WORDING_LENGTH

CAMPAIGN_NAME_LENGTH, MOST_MORE_SEEDS, LARGEST_SAMPLE = 120, 1000, 50_000


class CampaignForm(forms.Form):
    name = forms.CharField(
        label=_("What does the programme offer?"),
        max_length=CAMPAIGN_NAME_LENGTH,
        help_text=_("As people will hear it, such as “chlorine for drinking water”."),
    )


class TrialForm(forms.Form):
    rival = forms.ChoiceField(
        label=_("Half of the sites get"),
        required=False,
        choices=[
            ("", _("No trial: every site gets the recommended seeds")),
            *((each.value, each.label) for each in (Method.RANDOM, Method.ONE_HOP)),
        ],
    )
    asked = forms.IntegerField(
        label=_("People you will follow up in each site"),
        min_value=1,
        max_value=LARGEST_SAMPLE,
        initial=TrialPlan.asked,
    )
    adoption = forms.IntegerField(
        label=_("Percentage that you expect to adopt"),
        min_value=1,
        max_value=99,
        initial=round(100 * TrialPlan.adoption),
    )
    alike = forms.TypedChoiceField(
        label=_("How much do sites differ by themselves?"),
        coerce=float,
        initial=TrialPlan.alike,
        choices=[
            (0.01, _("Little: about 5 points either way")),
            (0.05, _("Somewhat: about 10 points")),
            (0.2, _("Greatly: about 20 points")),
        ],
    )

    def plan(self) -> TrialPlan:
        given = self.cleaned_data
        return TrialPlan(**given | {"adoption": given["adoption"] / 100})


class MarkForm(forms.Form):
    seeds = forms.TypedMultipleChoiceField(
        coerce=int, error_messages={"required": _("Tick one or more seeds first.")}
    )
    state = forms.ChoiceField(
        choices=[
            (each.value, _("Ask again") if each == State.INVITED else each.label) for each in MARKS
        ]
    )

    def __init__(self, campaign: Campaign, data: Any = None) -> None:
        super().__init__(data)
        seeds: Any = self.fields["seeds"]
        seeds.choices = [(pk, pk) for pk in campaign.seeds.values_list("pk", flat=True)]


class RoundForm(forms.Form):
    more = forms.IntegerField(min_value=1, max_value=MOST_MORE_SEEDS)


class SampleForm(forms.Form):
    size = forms.IntegerField(label=_("People to ask"), min_value=1, max_value=LARGEST_SAMPLE)


class RecordsForm(forms.Form):
    file = forms.FileField(
        label=_("A spreadsheet or CSV file"),
        help_text=_("One row a person: their roster “id”, and “adopted” as 1, 0 or empty."),
    )
    sheet = forms.CharField(
        label=_("Which sheet, if there are several"), max_length=255, required=False
    )
    only_adopters = forms.BooleanField(
        label=_("It lists only adopters: everyone else has not adopted"), required=False
    )


class WordingForm(forms.Form):
    def __init__(self, campaign: Campaign, data: Any = None) -> None:
        super().__init__(data)
        self.languages, wording = campaign.study.questionnaire["languages"], wording_of(campaign)
        for language in self.languages:
            for key, label in LABELS.items():
                read_out = key in ("invitation", "follow_up")
                widget = forms.Textarea({"rows": 3}) if read_out else forms.TextInput()
                widget.attrs |= {"dir": language["direction"], "lang": language["code"]}
                self.fields[f"{key}.{language['code']}"] = forms.CharField(
                    label=label,
                    initial=wording[key][language["code"]],
                    max_length=WORDING_LENGTH * (10 if read_out else 1),
                    widget=widget,
                )

    def by_language(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (each["name"], [self[f"{key}.{each['code']}"] for key in LABELS])
            for each in self.languages
        ]

    def wording(self) -> Wording:
        codes = [each["code"] for each in self.languages]
        return {key: {code: self.cleaned_data[f"{key}.{code}"] for code in codes} for key in LABELS}
