from collections.abc import Callable, Mapping

from django import template
from django.utils.formats import get_format, number_format
from django.utils.translation import gettext as _

register = template.Library()


def local_marks(number: str) -> str:
    """A number written as “1,234.5”, with the reader's marks in place of the comma and point."""
    marks = {",": get_format("THOUSAND_SEPARATOR"), ".": get_format("DECIMAL_SEPARATOR")}
    return number.translate(str.maketrans(marks))


@register.filter
def percent(share: float | None, decimals: int = 0) -> str:
    """0.25 as “25%”, and a dash for a share that does not exist yet."""
    return local_marks(f"{share:.{decimals}%}") if isinstance(share, int | float) else "–"


@register.filter
def chance(p: float) -> str:
    """A chance that someone typed, as a percentage with no digit lost: 0.005 is “0.5%”."""
    return number_format(f"{100 * p:.10f}".rstrip("0").rstrip(".")) + "%"


@register.filter
def whole(number: float) -> str:
    """Rounded, with the reader's mark between thousands."""
    return number_format(round(number), force_grouping=True)


def span(figures: Mapping[str, float], shown: Callable[[float], str] = whole) -> str:
    """From `low` to `high`, such as “290 to 300”, or one number where they read the same."""
    ends = {end: shown(figures[end]) for end in ("low", "high")}
    return ends["low"] if ends["low"] == ends["high"] else _("%(low)s to %(high)s") % ends
