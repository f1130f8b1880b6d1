"""A plot of homes that needs no map behind it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from surveyplan.web.charts.canvas import INK, as_svg, drawing, plain


@dataclass(frozen=True)
class Dots:
    label: str
    colour: str
    #: A matplotlib marker. Shapes differ as well as colours, for a black-and-white printer.
    marker: str
    #: Metres east and north of any one place.
    points: Sequence[tuple[float, float]]


def homes_chart(groups: Sequence[Dots], description: str) -> SafeString:
    """North is up. Later groups are drawn over earlier ones."""
    shown = [group for group in groups if group.points]
    east, north = zip(*(point for group in shown for point in group.points), strict=True)
    half = max(max(east) - min(east), max(north) - min(north), 100) * 0.56
    left, bottom = (max(east) + min(east)) / 2 - half, (max(north) + min(north)) / 2 - half
    with drawing(5.3) as axes:
        for group in shown:
            axes.plot(
                *zip(*group.points, strict=True),
                linestyle="",
                marker=group.marker,
                markersize=6.5 if len(east) < 600 else 4,
                color=group.colour,
                label=plain(group.label),
            )
        step = 10 ** math.floor(math.log10(half / 2))
        length = max(times * step for times in (1, 2, 5) if times * step <= half / 2)
        axes.plot([left + half * 0.04, left + half * 0.04 + length], [bottom] * 2, color=INK)
        scale = f"{length:,} m" if length < 1000 else f"{length // 1000:,} km"
        axes.text(left + half * 0.08 + length, bottom, scale, va="center")
        axes.set(xlim=(left, left + 2 * half), ylim=(bottom - half * 0.06, bottom + 2 * half))
        axes.set_aspect("equal")
        axes.set_axis_off()
        axes.figure.legend(
            loc="outside lower center", ncols=2, handletextpad=0.1, columnspacing=0.5
        )
        return as_svg(axes, description)
