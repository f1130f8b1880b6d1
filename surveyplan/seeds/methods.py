"""The ways of choosing seeds with which a survey's are compared."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from surveyplan.web.charts import Bar, bar_chart

_IN_PLAIN_WORDS = {
    "full_information": _("If every contact were known"),
    "recommended": _("Seeds from the survey"),
    "most_named": _("The most named, in a simple survey"),
    "one_hop": _("Contacts of random people"),
    "random": _("Random people"),
}


def methods_chart(reach: Mapping[str, tuple[float, float, float]], axis: str = "") -> Any:
    """Each method's reach, with the ends of its whisker. Researchers' methods are left out."""
    bars = [
        Bar(str(name), *reach[key], highlight=key == "recommended")
        for key, name in _IN_PLAIN_WORDS.items()
        if key in reach
    ]
    return bar_chart(bars, axis or str(_("People reached")))
