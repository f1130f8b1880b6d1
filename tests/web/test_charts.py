import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from surveyplan.web.charts import Bar, Line, Mark, bar_chart, line_chart, network_chart


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("text")]


def test_a_users_text_is_shown_as_typed_and_never_as_markup_or_mathematics():
    labels = ["$\\frac{$", "$5 to $9", "<script>alert(1)</script>", "ಹಳ್ಳಿ", "_first"]
    bars = bar_chart([Bar(label, 3) for label in labels], "People")
    lines = line_chart([Line(label, [1, 2], [1, 2]) for label in labels], "Seeds", "People")
    for svg in (bars, lines):
        assert set(labels) <= set(texts(svg))
        assert "<script" not in svg


def test_control_characters_in_a_label_do_not_break_the_chart():
    assert "a b" in texts(bar_chart([Bar("a\x0bb", 0)], "People"))


def test_charts_use_no_styles_and_every_link_stays_inside_its_chart():
    charts = [
        line_chart([Line("a", [1, 2], [-1, 2], [-2, 1], [0, 3])], "x", "y", mark=Mark("b", 2, 2)),
        network_chart([(0, 0), (1, 1)], ["seed", "named"], [(0, 1)]),
        network_chart([], [], []),
    ]
    seen = set()
    for svg in charts:
        elements = list(ElementTree.fromstring(svg).iter())
        ids = {element.get("id") for element in elements} - {None}
        assert "style" not in svg
        assert {element.get("href")[1:] for element in elements if element.get("href")} <= ids
        assert not ids & seen
        seen |= ids


def test_charts_drawn_at_once_in_threads_equal_those_drawn_alone():
    def draw(value):
        return bar_chart([Bar("Recommended", value, value - 1, value + 1, True)], "People")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(draw, [2, 30, 400])) == [draw(2), draw(30), draw(400)]


def test_importing_charts_does_not_import_matplotlib():
    code = "import sys, surveyplan.web.charts; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
