"""An analysis's forecast in a few figures, each with what it assumes."""

import math
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from surveyplan.models.analysis import Analysis
from surveyplan.templatetags.figures import chance, whole


def title(analysis: Analysis) -> str:
    k, p = analysis.k, analysis.p
    if p is None:
        words = ngettext(
            "%(count)d seed, where people need two contacts",
            "%(count)d seeds, where people need two contacts",
            k,
        )
        return words % {"count": k}
    chances = "–".join(map(chance, analysis.p_range or [p]))
    words = ngettext(
        "%(count)d seed, for a chance of %(chance)s",
        "%(count)d seeds, for a chance of %(chance)s",
        k,
    )
    return words % {"count": k, "chance": chances}


def figures(analysis: Analysis, result: dict[str, Any]) -> list[tuple[str, str]]:
    """Values and their labels."""
    if analysis.p is None:
        return [(_reach(result["forecast"]), _("if people need about two contacts"))]
    cases = [
        (analysis.p_low, "forecast_at_low", _("if the chance is %(chance)s, your lowest")),
        (analysis.p, "forecast", _("if the chance is %(chance)s, your best guess")),
        (analysis.p_high, "forecast_at_high", _("if the chance is %(chance)s, your highest")),
    ]
    return [
        (_reach(result[key]), words % {"chance": chance(p)})
        for p, key, words in cases
        if p is not None and (key == "forecast" or p != analysis.p)
    ]


def sentences(analysis: Analysis, result: dict[str, Any]) -> list[str]:
    forecast, said = result["forecast"], []
    if analysis.p is None:
        said.append(
            _(
                "This assumes that people take it up once about two of their contacts have, and "
                "that it passes on at most four times. The survey does not measure that."
            )
        )
    else:
        said.append(
            _(
                "The chance is how likely someone who has it is to pass it to any one contact. "
                "You gave it: the survey does not measure it."
            )
        )
    if forecast["expected"] is None:
        said.append(_("The answers support only a minimum, and the true reach may be far higher."))
    else:
        words = _(
            "If your best guess is right, the average is likely to lie from %(low)s to %(high)s."
        )
        said.append(words % {end: whole(forecast[end]) for end in ("low", "high")})
    least = {"count": whole(math.floor(result.get("forecast_at_low", forecast)["at_least"]))}
    if analysis.p_range:
        words = _(
            "To be safe, plan on %(count)s: even at your lowest chance, nine programmes in ten "
            "reach that many."
        )
    else:
        words = _("At that guess, nine programmes in ten reach at least %(count)s.")
    said.append(words % least)
    lowest = next(iter(result["across_p"]), None)
    if not analysis.p_range and lowest and lowest["reach"] and lowest["p"] != analysis.p:
        words = _("If the chance is only %(chance)s, expect about %(count)s.")
        said.append(words % {"chance": chance(lowest["p"]), "count": whole(lowest["reach"])})
    return said


def _reach(forecast: dict[str, Any]) -> str:
    if forecast["expected"] is None:
        return _("At least %(count)s") % {"count": whole(math.floor(forecast["low"]))}
    return _("About %(count)s") % {"count": whole(forecast["expected"])}
