"""The look that all charts share, and the way from a matplotlib figure to inline SVG."""

import hashlib
import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from django.utils.formats import number_format
from django.utils.safestring import SafeString, mark_safe

from surveyplan.templatetags.figures import whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TEAL, AMBER, SLATE, INK, LINES = "#0f766e", "#b45309", "#64748b", "#1e293b", "#e2e8f0"
PALE = "#94a3b8"
#: Series differ in dash as well as colour, so that they survive a black-and-white printer.
SERIES = [
    (TEAL, "-"),
    (AMBER, "--"),
    (SLATE, ":"),
    ("#6d28d9", "-."),
    ("#0369a1", (0, (6, 2))),
    ("#be185d", (0, (3, 1, 1, 1, 1, 1))),
]
# In inches. A phone shows this at about one pixel a point.
WIDTH = 4.7

_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "surveyplan",
    "text.parse_math": False,
    "font.size": 11.5,
    "text.color": INK,
    "axes.labelcolor": SLATE,
    "axes.edgecolor": PALE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": LINES,
    "xtick.color": SLATE,
    "ytick.color": SLATE,
    "legend.frameon": False,
}
# matplotlib's settings and fonts belong to the process, not to a figure.
_drawing = threading.Lock()
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@contextmanager
def drawing(height: float) -> Iterator["Axes"]:
    """Axes to draw on. Call `as_svg` before the block ends."""
    with _drawing:
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        # The browser draws the text, so it does not matter that matplotlib's font lacks a script.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        with rc_context(_SETTINGS):
            yield Figure(figsize=(WIDTH, height), layout="constrained").add_subplot()


def as_svg(axes: "Axes", description: str) -> SafeString:
    """The figure as an <svg> element, with `description` for those who cannot see it."""
    out = io.StringIO()
    axes.figure.savefig(out, format="svg", transparent=True)  # type: ignore[union-attr]
    root = ElementTree.fromstring(out.getvalue())
    # Ids must be unique in a page that holds several charts.
    suffix = hashlib.blake2s(ElementTree.tostring(root[-2]), digest_size=4).hexdigest()
    for element in list(root.iter()):
        _for_a_page(element, suffix)
    for size in ("width", "height"):
        del root.attrib[size]
    root.attrib |= {"class": "chart", "role": "img", "aria-label": plain(description, 2000)}
    root.attrib |= {"stroke-linejoin": "round", "direction": "ltr"}
    return mark_safe(ElementTree.tostring(root, encoding="unicode"))


def _for_a_page(element: ElementTree.Element, suffix: str) -> None:
    """Turn styles into attributes, which a strict content security policy allows."""
    element.tag = element.tag.rpartition("}")[2]
    element[:] = [child for child in element if not child.tag.endswith(("}metadata", "}style"))]
    for rule in element.attrib.pop("style", "").split(";"):
        name, _, value = (part.strip() for part in rule.partition(":"))
        if name == "font":
            name, value = "font-size", re.findall(r"[\d.]+px", value)[0]
        if name and name != "font-family":
            element.set(name, value)
    if (name := element.attrib.pop("id", "")) and element.tag != "g":
        element.set("id", name + suffix)
    if link := element.attrib.pop("{http://www.w3.org/1999/xlink}href", ""):
        element.set("href", link + suffix)
    if clip := element.get("clip-path"):
        element.set("clip-path", f"{clip[:-1]}{suffix})")


def plain(text: str, longest: int = 40) -> str:
    """A user's text as one line that XML can hold and that fits across a chart."""
    text = _NOT_XML.sub(" ", text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def tick(value: float, position: float = 0) -> str:
    for size, letter in ((1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return (number_format(f"{value / size:.4g}") + letter).replace("-", "−")
    return (whole(value) if abs(value) >= 1000 else number_format(f"{value:.4g}")).replace("-", "−")
