"""A finished run for its page and its download. Names are looked up here, and only for seeds."""

from typing import Any

from django.utils.safestring import SafeString

from solver.algorithms.options import OPTIONS
from solver.errors import InputError
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network import results
from surveyplan.studies.roster import people_by_id
from surveyplan.web.charts import Line, Mark, line_chart

_TIES = {"wc": "1 ÷ the number of contacts", "weights": "each tie's own weight"}


def named_rows(run: SeedingRun) -> list[dict[str, Any]]:
    if run.job.result is None:
        raise InputError("That run has no seeds: it has not finished.")
    rows = results.seed_rows(run.job.result)
    people = people_by_id(run.study, [row["id"] for row in rows])
    return [row | {"person": people[row["id"]]} for row in rows]


def seed_table(run: SeedingRun) -> tuple[list[str], list[list[Any]]]:
    rows = [
        [row["rank"], row["id"], row["person"].name, row["person"].site]
        + [round(row[figure], 2) for figure in ("reach", "adds")]
        for row in named_rows(run)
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
    settings, limits, lines = run.settings, run.constraints, {}
    if run.reference is not None:
        p = settings["p"]
        lines["Network"] = f"{run.reference.name}, {run.reference.tie_count:,} ties"
        lines["Model"] = f"{results.MODELS[settings['model']]}, p = {_TIES.get(p) or f'{p:g}'}"
    for key, label in (("excluded", "Cannot be seeds"), ("already_seeded", "Already seeded")):
        if key in limits:
            lines[label] = results.counted(len(limits[key]), "person", "people")
    quotas = [f"{most} in {site}" for site, most in limits.get("site_quotas", {}).items()]
    if "quota" in limits:
        quotas.append(f"{limits['quota']} in any {'other ' * bool(quotas)}site")
    if quotas:
        lines["Most seeds"] = ", ".join(quotas)
    if column := limits.get("weight_column"):
        value = limits.get("weight_value")
        lines["Who counts"] = f"Those whose {column} is {value}" if value else f"By {column}"
    for name, value in settings.items():
        if name in OPTIONS and name != "seeds" and value is not False:
            lines[OPTIONS[name].title] = "Yes" if value is True else f"{value:,.10g}"
    if settings["epsilon"]:
        lines["Error allowed (ε)"] = f"{settings['epsilon']:g}"
    return lines | {"Random seed": str(settings["seed"])}
