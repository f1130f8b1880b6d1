"""What the results page and the printed report show of a finished analysis."""

from typing import Any

from django.utils.translation import gettext as _

from solver.planning.forecast import NINETY
from surveyplan.areas import modules_named
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.seeds.columns import SITE
from surveyplan.seeds.constraints import limits_in_words
from surveyplan.seeds.from_survey import headline, results
from surveyplan.seeds.from_survey.notes import plain_notes, technical_notes
from surveyplan.seeds.methods import methods_chart
from surveyplan.seeds.runs import result_of
from surveyplan.studies.questions.answers import answer_columns
from surveyplan.templatetags.figures import percent, span, whole
from surveyplan.web.charts import Line, line_chart, network_chart

_COLUMNS_IN_A_REPORT = 4
# A gain in reach below this share is not worth another spell of fieldwork.
_WORTHWHILE = 0.03


def presented(
    analysis: Analysis, column: str | None = None, *, afresh: bool = False
) -> dict[str, Any]:
    """With a `column`, reach is shown by that one alone; "" is the first there is.

    With `afresh`, the groups are those of the roster as it is now.
    """
    result = result_of(analysis)
    work, picture, scores = result["fieldwork"], result["picture"], result["scores"] or {}
    shown = {
        "analysis": analysis,
        "result": result,
        "figures": headline.figures(analysis, result),
        "sentences": headline.sentences(analysis, result),
        "notes": plain_notes(result),
        "technical_notes": technical_notes(result, analysis.constraints),
        "limits": limits_in_words(analysis),
        "fairness": results.fairness_for_reader(analysis),
        "seeds": results.recommended_seeds(analysis),
        "in_pairs": analysis.p is None,
        "sections": from_other_areas("section", analysis),
        "facts": {
            _("Model"): analysis.model,
            _("Response rate"): percent(work["response_rate"]),
            _("Edge queries"): whole(work["edge_queries"]),
            _("Components cut by the cap"): whole(work["cut_components"]),
            _("Random seed"): str(analysis.seed),
            _("Analysis"): analysis.pk,
        },
        "scores": [(name, scores[key]) for key, name in METHOD_NAMES.items() if key in scores],
        "least_kept": min((row["keep"] for row in result["across_p"]), default=None),
        **_more_interviews(result),
        **_groups(analysis, column, afresh),
    }
    if len(result["curve"]) > 1:
        shown["curve_chart"] = _curve_chart(result["curve"])
    if picture["ties"]:
        shown["network_chart"] = network_chart(picture["places"], picture["kinds"], picture["ties"])
    if scores:
        reach = {key: (score["mean"], *score["ci95"]) for key, score in scores.items()}
        shown["methods_chart"] = methods_chart(reach)
    return shown


def from_other_areas(part: str, analysis: Analysis) -> list[str]:
    """The HTML that each area's results_page.py gives as its `section` or its `actions`."""
    parts = (getattr(area, part, None) for area in modules_named("results_page"))
    return [give(analysis) for give in parts if give]


def _curve_chart(curve: list[dict[str, Any]]) -> str:
    k, expected, low, high = (
        [point[name] for point in curve] for name in ("k", "expected", "low", "high")
    )
    if expected[-1] is None:
        return line_chart([Line("", k, low)], _("Seeds"), _("People reached, at least"))
    return line_chart([Line("", k, expected, low, high)], _("Seeds"), _("People reached"))


def _more_interviews(result: dict[str, Any]) -> dict[str, Any]:
    """Each gain, and the seeds that would add as much. One figure can be out by a factor of two."""
    curve, expected = result["curve"], result["forecast"]["expected"]
    a_seed = None
    if expected and len(curve) > 1:
        middle = curve[(len(curve) - 1) // 2]
        a_seed = (expected - middle["expected"]) / (curve[-1]["k"] - middle["k"])
    rows = []
    for row in result["more_interviews"]:
        low, high = (max(0.0, row["gain"] + side * NINETY * row["error"]) for side in (-1, 1))
        seeds = None
        if a_seed and a_seed > 0:
            seeds = span({"low": low * expected / a_seed, "high": high * expected / a_seed})
        rows.append(
            {
                "interviews": row["interviews"],
                "gain": span({"low": low, "high": high}, percent),
                "seeds": seeds,
                "pays": low > 0 and row["gain"] >= _WORTHWHILE,
            }
        )
    return {"more": rows, "more_pays": next((row for row in rows if row["pays"]), None)}


def _groups(analysis: Analysis, column: str | None, afresh: bool) -> dict[str, Any]:
    tables, stale = results.group_tables(analysis, afresh=afresh)
    if column and all(table["column"] != column for table in tables):
        tables, stale = results.group_tables(analysis, afresh=True)
    usual = {SITE: _("site"), "age": _("age"), "gender": _("gender")}
    titles = answer_columns(analysis.study) | usual
    fair = analysis.constraints.get("fair_column")
    tables = [table | {"title": titles.get(table["column"], table["column"])} for table in tables]
    first = sorted(tables, key=lambda table: (table["column"] != column, table["column"] != fair))
    wanted = first[: _COLUMNS_IN_A_REPORT if column is None else 1]
    return {
        "columns": tables,
        "stale": stale,
        "afresh": afresh,
        "groups": [
            (table, [row | {"share": row["reached"] / row["people"]} for row in table["rows"]])
            for table in wanted
        ],
    }
