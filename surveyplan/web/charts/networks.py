"""A picture of people and ties whose places are already worked out."""

from collections.abc import Sequence

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from surveyplan.web.charts.canvas import AMBER, PALE, TEAL, WIDTH, as_svg, drawing

# For each kind of person: the legend's words, the colour, and the size of the dot.
_KINDS = {
    "named": (_("Named"), PALE, 2.6),
    "interviewed": (_("Interviewed"), TEAL, 4.2),
    "seed": (_("Seed"), AMBER, 8.0),
}


def network_chart(
    places: Sequence[Sequence[float]], kinds: Sequence[str], ties: Sequence[Sequence[int]]
) -> SafeString:
    """Each person has an (x, y) and a kind: "named", "interviewed" or "seed"."""
    points = np.array(places, dtype=float).reshape(-1, 2)
    with drawing(WIDTH) as axes:
        # One path with gaps is a tenth the size of a path for each tie.
        strokes = np.full((len(ties), 3, 2), np.nan)
        strokes[:, :2] = points[np.array(ties, dtype=int).reshape(-1, 2)]
        axes.plot(*strokes.reshape(-1, 2).T, color=PALE, linewidth=0.4, alpha=0.6)
        scale = 1.4 if len(points) < 150 else 1
        for kind, (label, colour, size) in _KINDS.items():
            x, y = points[np.array([one == kind for one in kinds], dtype=bool)].T
            shape = "D" if kind == "seed" else "o"
            axes.plot(
                x, y, shape, color=colour, ms=size * scale, mec="white", mew=0.3, label=str(label)
            )
        axes.set_axis_off()
        axes.figure.legend(loc="outside upper center", ncols=3, handletextpad=0)
        return as_svg(
            axes,
            _("A network of %(people)d people and %(ties)d ties")
            % {"people": len(points), "ties": len(ties)},
        )
