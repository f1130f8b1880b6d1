"""What the results page and the printed report show of a finished analysis."""

from itertools import groupby
from typing import Any

from surveyplan.analysis.results import METHOD_NAMES, recommended_seeds, result_of
from surveyplan.charts import Bar, bar_chart, network_chart
from surveyplan.models.analysis import Analysis


def presented(analysis: Analysis, column: str | None = None) -> dict[str, Any]:
    """`column` asks for reach by that roster column alone."""
    result = result_of(analysis)
    seeds = sorted(recommended_seeds(analysis), key=lambda seed: seed.person.site)
    picture = result["picture"]
    shown = {
        "analysis": analysis,
        "result": result,
        "site_quotas": list(analysis.constraints.get("site_quotas", {}).items()),
        "sites": [(site, list(some)) for site, some in groupby(seeds, lambda s: s.person.site)],
        "network_chart": picture["ties"]
        and network_chart(picture["places"], picture["kinds"], picture["ties"]),
    }
    if scores := result["scores"]:
        shown["scores"] = [{"name": name, **scores[key]} for key, name in METHOD_NAMES.items()]
        shown["methods_chart"] = bar_chart(
            [
                Bar(name, scores[key]["mean"], *scores[key]["ci95"], key == "recommended")
                for key, name in METHOD_NAMES.items()
            ],
            "People reached on the reference network",
        )
    return shown
