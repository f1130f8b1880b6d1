"""Two panels side by side, saved as a small PNG."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

#: A header, then the rows.
Table = list[list[str]]


@contextmanager
def panels(path: Path, *, same_scale: bool = False) -> Iterator[Any]:
    figure = Figure(figsize=(9, 3.6), dpi=100, layout="constrained")
    pair = figure.subplots(1, 2, sharey=same_scale)
    yield pair
    for axes in pair:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.25)
        axes.title.set_fontsize(11)
        if axes.get_legend_handles_labels()[1]:
            axes.legend(frameon=False, fontsize=9)
    full = BytesIO()
    figure.savefig(full, format="png")
    Image.open(full).convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )
