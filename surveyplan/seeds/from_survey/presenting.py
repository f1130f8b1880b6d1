"""What the results page and the printed report show of a finished analysis."""

import math
from typing import Any

from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.results import recommended_seeds
from surveyplan.seeds.groups import Columns, unpack_chances
from surveyplan.seeds.runs import result_of
from surveyplan.templatetags.figures import percent
from surveyplan.web.charts import Bar, Line, bar_chart, line_chart, network_chart

_COLUMNS_IN_A_REPORT = 4
# A gain in reach below this share is not worth another spell of fieldwork.
_WORTHWHILE = 0.03


def presented(analysis: Analysis, column: str | None = None) -> dict[str, Any]:
    """With a `column`, reach is shown by that roster column alone; "" is the first there is."""
    result, limits = result_of(analysis), analysis.constraints
    work = result["fieldwork"]
    picture, forecast = result["picture"], result["forecast"]
    unit = "people"
    if limits.get("weight_column"):
        unit = "people who count" if limits.get("weight_value") else "in weighted people"
    shown = {
        "analysis": analysis,
        "result": result,
        "unit": unit,
        "at_least": math.floor(forecast["at_least"]),
        "facts": {
            "Interviews": f"{work['interviews']:,}",
            "Response rate": percent(work["response_rate"]),
            "Edge queries": f"{work['edge_queries']:,}",
            "Components cut by the cap": f"{work['cut_components']:,}",
            **Limits(**limits).described(),
            "Random seed": analysis.seed,
            "Analysis": analysis.pk,
        },
        "seeds": recommended_seeds(analysis),
        "curve_chart": _curve_chart(result["curve"]),
        "least_kept": min(row["keep"] for row in result["across_p"]),
        **_more_interviews(result),
        **_groups(analysis, result, column),
    }
    if picture["ties"]:
        shown["network_chart"] = network_chart(picture["places"], picture["kinds"], picture["ties"])
    if scores := result["scores"]:
        bars = [
            Bar(name, scores[key]["mean"], low, high, key == "recommended")
            for key, name in METHOD_NAMES.items()
            for low, high in [scores[key]["ci95"]]
        ]
        shown["methods_chart"] = bar_chart(bars, "Reach on the reference network")
    return shown


def _curve_chart(curve: list[dict[str, Any]]) -> str:
    k, expected, low, high, least = (
        [point[name] for point in curve] for name in ("k", "expected", "low", "high", "at_least")
    )
    lines = [Line("At least", k, least)]
    if expected[-1] is not None:
        lines.insert(0, Line("Expected", k, expected, low, high))
    return line_chart(lines, "Seeds", "Reach" if len(lines) > 1 else "Reach, at least")


def _more_interviews(result: dict[str, Any]) -> dict[str, Any]:
    """Each gain also as people, and as the seeds that would add as many."""
    curve, expected = result["curve"], result["forecast"]["expected"]
    a_seed = None
    if expected and len(curve) > 1:
        middle = curve[(len(curve) - 1) // 2]
        a_seed = (expected - middle["expected"]) / (curve[-1]["k"] - middle["k"])
    rows = []
    for row in result["more_interviews"]:
        gain = max(0.0, row["gain"])
        people = expected and gain * expected
        rows.append(
            {
                "interviews": row["interviews"],
                "gain": gain,
                "people": people,
                "seeds": people / a_seed if a_seed and a_seed > 0 else None,
                "pays": gain >= max(_WORTHWHILE, 2 * row["error"]),
            }
        )
    work = result["fieldwork"]
    return {
        "more": rows,
        "more_pays": next((row for row in rows if row["pays"]), None),
        "nobody_left": work["interviews"] + work["no_response"] >= work["people"],
    }


def _groups(analysis: Analysis, result: dict[str, Any], column: str | None) -> dict[str, Any]:
    chances = unpack_chances(result["chances"])
    columns = Columns(analysis.study, len(chances))
    offered = columns.groupable()
    if column is None:
        wanted = offered[:_COLUMNS_IN_A_REPORT]
    else:
        wanted = [column] if column in offered else offered[:1]
    return {
        "columns": offered,
        "groups": [(name, columns.reach(name, chances)) for name in wanted],
    }
