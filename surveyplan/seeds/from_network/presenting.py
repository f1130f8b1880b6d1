"""A finished run for its page and its download."""

from dataclasses import replace
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.algorithms.catalogue import METHODS
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import limits_in_words
from surveyplan.seeds.from_network import results
from surveyplan.seeds.from_network.options import TIES
from surveyplan.seeds.options import METHOD_OPTIONS, MODEL, RANDOM_SEED, P
from surveyplan.seeds.people import Seed, Table, named_seeds
from surveyplan.seeds.runs import result_of
from surveyplan.templatetags.figures import chance, local_marks, whole
from surveyplan.templatetags.sentences import translated
from surveyplan.web.charts import Line, Mark, line_chart


def method_title(name: str) -> str:
    return _("The best seeds") if name == "auto" else translated(METHODS[name].title)


def title(run: Any) -> str:
    words = ngettext("%(method)s: %(k)s seed", "%(method)s: %(k)s seeds", run.k)
    if run.spread is not None:
        words = ngettext(
            "%(method)s: %(k)s seed, reaching %(reach)s",
            "%(method)s: %(k)s seeds, reaching %(reach)s",
            run.k,
        )
    return words % {
        "method": method_title(run.method),
        "k": whole(run.k),
        "reach": whole(run.spread or 0),
    }


def presented(run: SeedingRun) -> dict[str, Any]:
    result = result_of(run)
    return {
        "seeds": seeds_of(run),
        "in_pairs": run.reference is not None and run.settings["p"] is None,
        "chart": reach_chart(result),
        "answers": results.answers(result),
        "assurance": {label: translated(text) for label, text in results.assurance(result).items()},
    }


def seeds_of(run: SeedingRun) -> list[Seed]:
    rows, seeds = results.seed_rows(result_of(run)), named_seeds(run.study, result_of(run)["seeds"])
    return [replace(seed, adds=row["adds"]) for row, seed in zip(rows, seeds, strict=True)]


def seed_table(run: SeedingRun) -> Table:
    rows = [
        [
            row["rank"],
            row["id"],
            seed.person.name,
            seed.person.site,
            round(row["reach"], 2),
            round(row["adds"], 2),
        ]
        for row, seed in zip(results.seed_rows(result_of(run)), seeds_of(run), strict=True)
    ]
    return ["rank", "id", "name", "site", "reach", "adds"], rows


def reach_chart(result: dict[str, Any]) -> SafeString:
    curve, details, mark = result["curve"], result["details"], None
    for key, label in (("cost_effective_k", _("Best value")), ("fewest_seeds", _("Target met"))):
        if k := details.get(key):
            mark = Mark(label, k, curve[k - 1])
    axis = _("Reach, as you count it") if result["weighted"] else _("People reached")
    return line_chart([Line(axis, range(1, len(curve) + 1), curve)], _("Seeds"), axis, mark=mark)


def asked(run: SeedingRun) -> dict[Any, Any]:
    """What the run assumes, so that its page can be read on its own."""
    lines: dict[Any, Any] = {}
    if run.reference is not None:
        lines = {
            _("Network"): run.reference.name,
            MODEL.title: (MODEL.choices or {})[run.settings["model"]],
        }
        if (p := run.settings["p"]) is not None:
            lines[P.title] = (TIES.choices or {}).get(p) or chance(p)
    return lines | limits_in_words(run)


def settings_in_words(run: SeedingRun) -> dict[Any, Any]:
    lines: dict[Any, Any] = {_("Method"): run.method}
    for name, value in run.settings.items():
        if name in METHOD_OPTIONS and name != "seeds" and value is not False:
            text = _("Yes") if value is True else local_marks(f"{value:,.10g}")
            lines[translated(METHOD_OPTIONS[name].title)] = text
    if run.settings["epsilon"]:
        lines["ε"] = local_marks(f"{run.settings['epsilon']:g}")
    if result := run.job.result:
        lines |= {
            _("Samples"): whole(result["samples"]),
            _("Seconds"): local_marks(f"{result['solve_seconds']:.1f}"),
        }
    return lines | {RANDOM_SEED.title: str(run.settings["seed"])}
