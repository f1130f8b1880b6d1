"""Lines, each with an optional band of uncertainty."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from surveyplan.web.charts.canvas import INK, SERIES, as_svg, drawing, plain, tick

_MOST_DOTS = 12


class Line(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] | None = None
    high: Sequence[float] | None = None


class Mark(NamedTuple):
    """One point to single out."""

    label: str
    x: float
    y: float


def line_chart(
    lines: Sequence[Line], x_label: str, y_label: str, *, mark: Mark | None = None
) -> SafeString:
    """The vertical axis always shows zero. A lone line has no legend."""
    labels = [line.label for line in lines] + ([mark.label] if mark else [])
    columns = 2 if max(map(len, labels), default=0) <= 18 else 1
    legend_rows = -(-len(labels) // columns) if len(labels) > 1 else 0
    with drawing(3.2 + 0.25 * legend_rows) as axes:
        drawn = []
        for line, (colour, dash) in zip(lines, cycle(SERIES)):
            dot = "o" if len(line.x) <= _MOST_DOTS else ""
            drawn += axes.plot(
                line.x, line.y, color=colour, linestyle=dash, linewidth=2, marker=dot, markersize=4
            )
            if line.low is not None and line.high is not None:
                axes.fill_between(line.x, line.low, line.high, color=colour, alpha=0.14, lw=0)
        if mark:
            drawn += axes.plot(mark.x, mark.y, "o", color=INK, markersize=13, fillstyle="none")
        if legend_rows:
            axes.figure.legend(
                drawn, [plain(text) for text in labels], loc="outside upper left", ncols=columns
            )
        bottom, top = axes.get_ylim()
        lowest = min((min(line.y, default=0) for line in lines), default=0)
        axes.set_ylim(bottom if lowest < 0 else 0, max(0, top + 0.04 * abs(top)))
        axes.set(xlabel=plain(x_label, 46), ylabel=plain(y_label, 30))
        axes.grid(axis="y")
        whole = all(float(x).is_integer() for line in lines for x in line.x)
        axes.locator_params(axis="x", nbins=5, integer=whole, min_n_ticks=1)
        axes.locator_params(axis="y", nbins=5)
        axes.xaxis.set_major_formatter(tick)
        axes.yaxis.set_major_formatter(tick)
        about = _("%(y)s against %(x)s") % {"y": y_label, "x": x_label.lower()}
        return as_svg(axes, f"{about}: {', '.join(labels)}".removesuffix(": "))
