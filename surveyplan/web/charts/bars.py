"""Horizontal bars, each with its label above it so that long labels fit a phone."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.safestring import SafeString

from surveyplan.templatetags.figures import whole
from surveyplan.web.charts.canvas import INK, PALE, TEAL, as_svg, drawing, plain, tick


class Bar(NamedTuple):
    label: str
    value: float
    low: float | None = None
    high: float | None = None
    highlight: bool = False


def bar_chart(bars: Sequence[Bar], axis: str) -> SafeString:
    """`axis` says what is measured."""
    with drawing(0.75 + 0.56 * len(bars)) as axes:
        longest = max((max(bar.value, bar.high or 0) for bar in bars), default=0) or 1
        for row, bar in enumerate(bars):
            axes.barh(row, bar.value, height=0.42, color=TEAL if bar.highlight else PALE)
            if bar.low is not None and bar.high is not None:
                axes.plot([bar.low, bar.high], [row, row], color=INK, linewidth=1.2, marker="|")
            axes.text(0.01 * longest, row - 0.3, plain(bar.label), in_layout=False)
            end = max(bar.value, bar.high or 0) + 0.02 * longest
            axes.text(end, row, whole(bar.value), va="center", fontweight="bold")
        axes.set(xlim=(0, 1.2 * longest), ylim=(len(bars) - 0.55, -0.7), yticks=[])
        axes.set_xlabel(plain(axis, 50))
        axes.xaxis.set_major_formatter(tick)
        axes.locator_params(axis="x", nbins=5)
        values = "; ".join(f"{bar.label}: {whole(bar.value)}" for bar in bars)
        return as_svg(axes, f"{axis}. {values}")
