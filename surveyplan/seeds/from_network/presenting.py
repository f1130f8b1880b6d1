"""A finished run for its page and its download. Names are looked up here, and only for seeds."""

from typing import Any

from django.utils.safestring import SafeString

from solver.algorithms.catalogue import METHODS
from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import MODELS
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_network import results
from surveyplan.seeds.runs import named_seeds, result_of
from surveyplan.web.charts import Line, Mark, line_chart

_TIES = {"wc": "1 ÷ the number of contacts", "weights": "each tie's own weight"}


def title(run: Any) -> str:
    reach = "" if run.spread is None else f", reaching {run.spread:,.1f}"
    return f"{METHODS[run.method].title}: {results.counted(run.k, 'seed', 'seeds')}{reach}"


def presented(run: SeedingRun) -> dict[str, Any]:
    result = result_of(run)
    return {
        "share": result["spread"] / result["people"],
        "seeds": _named_rows(run),
        "chart": reach_chart(result),
        "findings": results.answers(result) | results.assurance(result),
    }


def seed_table(run: SeedingRun) -> tuple[list[str], list[list[Any]]]:
    rows = [
        [row["rank"], row["id"], row["person"].name, row["person"].site]
        + [round(row[figure], 2) for figure in ("reach", "adds")]
        for row in _named_rows(run)
    ]
    return ["rank", "id", "name", "site", "reach", "adds"], rows


def reach_chart(result: dict[str, Any]) -> SafeString:
    curve, details, mark = result["curve"], result["details"], None
    for key, label in (("cost_effective_k", "Best value"), ("fewest_seeds", "Target met")):
        if k := details.get(key):
            mark = Mark(label, k, curve[k - 1])
    return line_chart(
        [Line("Reach", range(1, len(curve) + 1), curve)],
        "Seeds",
        "Weight reached" if result["weighted"] else "People reached",
        mark=mark,
    )


def assumptions(run: SeedingRun) -> dict[str, str]:
    """What the run was asked, so that its page can be read on its own."""
    settings, lines = run.settings, {"Seeds": f"{run.k:,}"}
    if run.reference is not None:
        p = settings["p"]
        lines["Network"] = f"{run.reference.name}, {run.reference.tie_count:,} ties"
        lines["Model"] = f"{MODELS[settings['model']].title}, p = {_TIES.get(p) or f'{p:g}'}"
    lines |= Limits(**run.constraints).described()
    for name, value in settings.items():
        if name in OPTIONS and name != "seeds" and value is not False:
            lines[OPTIONS[name].title] = "Yes" if value is True else f"{value:,.10g}"
    if settings["epsilon"]:
        lines["Error allowed (ε)"] = f"{settings['epsilon']:g}"
    if result := run.job.result:
        lines["Effort"] = f"{result['samples']:,} samples in {result['solve_seconds']:.1f} s"
    return lines | {"Random seed": str(settings["seed"])}


def _named_rows(run: SeedingRun) -> list[dict[str, Any]]:
    rows, seeds = results.seed_rows(result_of(run)), named_seeds(run.study, result_of(run)["seeds"])
    return [row | vars(seed) for row, seed in zip(rows, seeds, strict=True)]
