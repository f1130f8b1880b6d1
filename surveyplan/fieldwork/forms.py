"""The forms for a plan and its top-up."""

import json
from dataclasses import asdict
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver.errors import InputError
from solver.survey import ExtraWave, plan_for_budget
from solver.survey.plans import LEADS_AT_ONCE
from surveyplan.fieldwork.plans.opening import MOST_AT_ONCE, MOST_ROUNDS
from surveyplan.models import Plan, Study

#: When each way suits a team, and what it asks of them.
WAY_WORDS = {
    Plan.Way.ROLLING: _(
        "For phones with a signal. Each site gets its next people as its answers come in."
    ),
    Plan.Way.OFFLINE: _(
        "For places with no signal. The phone app syncs once, then picks each next person itself."
    ),
    Plan.Way.TWO_VISITS: _(
        "For ODK Collect and paper. Each site gets a random list, then one list of people named."
    ),
    Plan.Way.WAVES: _("The slowest. Each wave waits for every visit in the study."),
}
_WAVE_WORDS = {
    "random": _("Up to %(size)s people drawn at random"),
    "most_named": _("Up to %(size)s of the people named most often"),
    "fresh_leads": _("Up to %(size)s people named in the circles heard from least"),
}
#: The budget rule asks for it only to size a plan in waves.
_USUAL_CONTACTS = 6


def _count(label: Any, help_text: Any = "", **options: Any) -> forms.IntegerField:
    options = {"min_value": 1, "max_value": 2**31 - 1, "required": False} | options
    return forms.IntegerField(label=label, help_text=help_text, **options)


def _probability(help_text: Any, **options: Any) -> forms.FloatField:
    label = _("Highest chance that one person passes it to another")
    return forms.FloatField(label=label, min_value=0, max_value=1, help_text=help_text, **options)


def wave_words(waves: list[dict[str, Any]]) -> list[str]:
    return [_WAVE_WORDS[wave["kind"]] % {"size": wave["size"]} for wave in waves]


def read_waves(text: str) -> list[dict[str, Any]]:
    """The waves that the budget planner passes along in its link."""
    try:
        waves = [ExtraWave(str(w["kind"]), int(w["size"])) for w in json.loads(text or "[]")]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise InputError(
            _("The extra waves could not be read. Open the proposal again.")
        ) from error
    return list(map(asdict, waves))


class PlanForm(forms.Form):
    way = forms.ChoiceField(choices=Plan.Way.choices, required=False, widget=forms.RadioSelect)
    interview_limit = _count(
        _("Number of interviews"),
        _("No more are ever handed out. Each site gets a share, by its size."),
    )
    probe_probability = _probability(
        _("From 0 to 1. You can choose seeds for any chance up to this one."), initial=0.3
    )
    initial_nodes = _count(
        _("People to start from"),
        _("The first interviews, drawn at random. Leave it empty for the usual share."),
    )
    visits = _count(
        _("Visits to someone absent"),
        _("After that, someone else takes their place."),
        initial=3,
        max_value=20,
        required=True,
    )
    leads_at_once = _count(
        _("People on a list at a time"),
        _("For rolling fieldwork. If phones sync only once a day, make it a day's visits."),
        initial=LEADS_AT_ONCE,
        max_value=MOST_AT_ONCE,
    )
    population = _count(_("Roughly how many people are there in all?"))
    rounds = _count(
        _("Rounds (T)"),
        _("Coins tossed for each contact. Empty takes the rounds and the cap of the budget rule."),
        max_value=MOST_ROUNDS,
    )
    cap = _count(
        _("Cap (τ)"),
        _("PROBE stops at a component of this size. Empty, with rounds given, is no cap."),
    )
    stratify = forms.BooleanField(
        label=_("In a plan in waves, draw from each site in proportion to its size"), required=False
    )
    replace_initial = forms.BooleanField(
        label=_("Replace starting people who do not respond"), initial=True, required=False
    )
    extra_waves = forms.CharField(widget=forms.HiddenInput, required=False)

    def everyday(self) -> list[forms.BoundField]:
        names = ("interview_limit", "initial_nodes", "probe_probability", "visits", "leads_at_once")
        return [self[name] for name in names]

    def for_researchers(self) -> list[forms.BoundField]:
        names = ("rounds", "cap", "stratify", "replace_initial")
        return [self[name] for name in names if name in self.fields]

    def settings(self, study: Study, people: int) -> dict[str, Any]:
        """What `open_plan` takes. The budget rule fills in whatever was left empty."""
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        way = given["way"] = given["way"] or Plan.Way.WAVES
        given["extra_waves"] = read_waves(given["extra_waves"]) if way == Plan.Way.WAVES else []
        if "initial_nodes" in given and "rounds" in given:
            return given
        if "interview_limit" not in given:
            raise InputError(_("Give the number of interviews."))
        budget, p = given["interview_limit"], given["probe_probability"]
        usual = plan_for_budget(
            budget, _USUAL_CONTACTS, budget, 1, p, ties=study.ties, mode=study.mode, way=way
        )
        if "rounds" not in given:
            given = {"rounds": usual.design.rounds, "cap": usual.design.cap} | given
            given["extra_waves"] = given["extra_waves"] or list(map(asdict, usual.waves))
        return {"initial_nodes": min(usual.initial_nodes, people)} | given


class TopUpForm(forms.Form):
    interview_limit = _count(_("Number of interviews"), _("In all, with those done so far."))
    wave_size = _count(
        _("Add a wave of interviews"),
        _("How many. They go to the best leads in the answers so far, within the number above."),
    )
    probe_probability = _probability(_("Raise it to choose seeds for a higher chance."))
    rounds = _count(_("Rounds (T)"), max_value=MOST_ROUNDS, required=True)

    def everyday(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "rounds"]

    def changes(self) -> dict[str, Any]:
        changes = dict(self.cleaned_data)
        size = changes.pop("wave_size", None)
        return changes | {"extra_waves": [{"kind": "fresh_leads", "size": size}] if size else []}
