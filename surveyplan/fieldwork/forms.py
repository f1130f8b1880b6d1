"""The forms for a plan and its top-up."""

import json
from typing import Any

from django import forms

from solver.errors import InputError
from solver.survey import WAVE_KINDS, ExtraWave
from surveyplan.fieldwork.plans.opening import MOST_ROUNDS


def _count(label: str, help_text: str = "", **options: Any) -> forms.IntegerField:
    options = {"min_value": 1, "max_value": 2**31 - 1} | options
    return forms.IntegerField(label=label, help_text=help_text, **options)


def _probability(help_text: str) -> forms.FloatField:
    return forms.FloatField(
        label="Chance of tracing a contact (p′)", min_value=0, max_value=1, help_text=help_text
    )


def wave_words(waves: list[dict[str, Any]]) -> list[str]:
    return [f"Up to {wave['size']:,}: {WAVE_KINDS[wave['kind']]}" for wave in waves]


def read_waves(text: str) -> list[dict[str, Any]]:
    """The waves that the budget planner passes along in its link."""
    try:
        waves = [ExtraWave(str(w["kind"]), int(w["size"])) for w in json.loads(text or "[]")]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise InputError("The extra waves could not be read. Open the proposal again.") from error
    return [{"kind": wave.kind, "size": wave.size} for wave in waves]


class PlanForm(forms.Form):
    initial_nodes = _count("People to start from", "They are drawn at random from the roster.")
    probe_probability = _probability(
        "The highest chance of passing it on that you will want to analyse, such as 0.15."
    )
    rounds = _count(
        "Rounds",
        "How many coins are tossed for each contact. A person is still interviewed only once.",
        initial=5,
        max_value=MOST_ROUNDS,
    )
    cap = _count(
        "Stop tracing a group at",
        "A number of people. A small cap saves many interviews. Leave it empty for no cap.",
        initial=6,
        required=False,
    )
    interview_limit = _count(
        "Limit on interviews", "No more are ever handed out. Optional.", required=False
    )
    visits = _count(
        "Visits to someone absent", "Then they count as not responding.", initial=3, max_value=20
    )
    stratify = forms.BooleanField(
        label="Draw from each site in proportion to its size", required=False
    )
    replace_initial = forms.BooleanField(
        label="Replace starting people who do not respond", initial=True, required=False
    )
    extra_waves = forms.CharField(widget=forms.HiddenInput, required=False)


class TopUpForm(forms.Form):
    probe_probability = _probability("Raise it to analyse a higher chance of passing it on.")
    rounds = _count("Rounds", max_value=MOST_ROUNDS)
    interview_limit = _count("Limit on interviews", required=False)
    wave_size = _count(
        "Add a wave of interviews",
        "How many. They go to the best leads in the answers so far, within the limit.",
        required=False,
    )

    def changes(self) -> dict[str, Any]:
        changes = dict(self.cleaned_data)
        size = changes.pop("wave_size")
        return changes | {"extra_waves": [{"kind": "fresh_leads", "size": size}] if size else []}
