"""What the template formatter does not check."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2] / "templates"
LONGEST_LINE = 120
#: Names that read the same in every language.
NAMES = {"surveyplan", "CSV", "Excel", "XLSForm", "ODK", "Collect", "SEED", "PROBE", "REST", "API"}
NO_PROSE = re.compile(
    r"""{%\s*(blocktranslate|comment)\b.*?{%\s*end\1\s*%} | {%.*?%} | {{.*?}} | {\#.*?\#}
    | <(script|style|code|pre)\b.*?</\2> | &\w+;""",
    re.DOTALL | re.VERBOSE,
)
READ_ATTRIBUTES = re.compile(
    r'\s(?:alt|aria-label|title|placeholder|data-label|hx-confirm)="(.*?)"'
)


def templates():
    found = {path.relative_to(ROOT).as_posix(): path for path in ROOT.rglob("*.html")}
    assert found
    return {name: path.read_text(encoding="utf-8") for name, path in found.items()}


def unmarked_words(source):
    html = NO_PROSE.sub(" ", source)
    text = " ".join([re.sub(r"<[^>]*>", " ", html), *READ_ATTRIBUTES.findall(html)])
    return [word for word in re.findall(r"[^\W\d_]{2,}", text) if word not in NAMES]


def test_no_line_is_too_long():
    assert not [
        f"{name}:{number}"
        for name, source in templates().items()
        for number, line in enumerate(source.splitlines(), 1)
        if len(line) > LONGEST_LINE
    ]


def test_all_text_is_marked_for_translation():
    """This also covers the branches that a walk of the pages does not take."""
    # The phone app has catalogues of its own.
    pages = {name: text for name, text in templates().items() if not name.endswith("/app.html")}
    assert {name: words for name, text in pages.items() if (words := unmarked_words(text))} == {}


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("{% if late %}<p>Too late</p>{% endif %}", ["Too", "late"]),
        ('<input placeholder="Name" class="wide">', ["Name"]),
        ('<b title="{% translate "Name" %}">{% blocktranslate %}Hi{% endblocktranslate %}</b>', []),
    ],
)
def test_unmarked_text_is_found(source, words):
    assert unmarked_words(source) == words
