"""What a run on a known network can be asked."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from solver.algorithms.catalogue import Method
from solver.diffusion.catalogue import model_of
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.forms import Section
from surveyplan.seeds.options import METHOD_OPTIONS, MODEL, RANDOM_SEED, K, P, Setting
from surveyplan.templatetags.sentences import translated

TIES = Setting(
    "ties",
    "choice",
    _("How strong a tie is"),
    choices={
        "same": _("The same for every tie"),
        "wc": _("1 ÷ the person's number of contacts"),
        "weights": _("The tie's own weight in the network"),
    },
)
EFFORT = [
    Setting(
        "epsilon",
        "fraction",
        _("Error allowed (ε)"),
        _("Between 0 and 1. Smaller takes longer and is more exact."),
    ),
    Setting(
        "samples",
        "count",
        _("Samples"),
        _("Fixes the effort, in place of the method's own rule."),
        most=10**12,
    ),
    RANDOM_SEED,
]
_FILE_HELP = {
    "costs": _("A CSV or Excel file with the columns id and cost."),
    "cascades": _(
        "A CSV or Excel file with the columns cascade and id: a row for each person reached, the "
        "first one included. With a file, no ties or p are used."
    ),
}
_FINE = ("epsilon", "samples", "failure", "k_lower", "relax", "split", "seed")


def sections(method: Method, *, has_ties: bool, kept: list[str]) -> list[Section]:
    """The form for one method. `kept` are the files that an earlier run can lend."""
    models = {
        name: words
        for name, words in (MODEL.choices or {}).items()
        if model_of(name).sampled or method.name == "auto"
    }
    model = replace(MODEL, choices=models)
    asked = {s.name: s for s in (K, model, P, TIES, *EFFORT)}
    for own in (METHOD_OPTIONS[name] for name in method.options if name in METHOD_OPTIONS):
        asked[own.name] = replace(own, title=translated(own.title), help=translated(own.help))
    unused = {"model"} if method.model else set()
    unused |= set() if method.takes_epsilon else {"epsilon"}
    if "seeds" in asked:
        asked = {"seeds": asked["seeds"]} | asked
        asked["k"] = replace(K, required=False, help=_("Only needed if you list none."))
    if "budget" in asked or "target" in asked:
        asked["k"] = replace(asked["k"], title=_("Most seeds"))
    if "cascades" in asked and not has_ties:
        unused |= {"ties", "p", "model", "epsilon", "samples"}
    for name in _FILE_HELP.keys() & asked.keys():
        again = _("Choose no file, and that of the earlier run is used again.")
        needed = name == "cascades" and not has_ties and name not in kept
        words = again if name in kept else _FILE_HELP[name]
        asked[name] = replace(asked[name], help=words, required=needed)
    used = [setting for name, setting in asked.items() if name not in unused]
    return [
        Section("", [each for each in used if each.name not in (*_FINE, "p", "ties")]),
        Section("", [each for each in used if each.name in ("p", "ties")]),
        Section(
            _("For researchers"),
            [s for s in used if s.name in _FINE],
            folded=True,
            for_researchers=True,
        ),
    ]


def starting_values(method: Method, last: SeedingRun | None, *, whole: bool) -> dict[str, Any]:
    """The last run's k, p and model, so that methods are easy to compare; with `whole`, all."""
    values: dict[str, Any] = {"k": 10}
    if last is not None:
        p = last.settings["p"]
        values |= last.settings | last.constraints if whole else {"model": last.settings["model"]}
        values |= {"k": last.k, "p": p if isinstance(p, int | float) else P.initial}
        values["ties"] = p if isinstance(p, str) else "same"
    if method.model and model_of(method.model).additive and not whole:
        values["ties"] = "wc"
    return values
