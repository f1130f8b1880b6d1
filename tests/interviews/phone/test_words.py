"""Finds text of the phone app that would show in English on a phone set to another language."""

import re

import pytest

from surveyplan.interviews.phone.shell import FOLDER

CATALOGUES = sorted(FOLDER.glob("words/*.js"))
SOURCES = sorted(set(FOLDER.rglob("*.js")) - {*CATALOGUES, FOLDER / "too-old.js"})
MARKED = re.compile(r'\bt\(\s*"([^"]+)"')
# Written for programmers, or names of languages in those languages.
NOT_SHOWN = re.compile(r'^\s*(//|/?\*).*|new Error\(.*|name: "\S+", direction', re.MULTILINE)
NOT_WORDS = {
    "Accept-Language",
    "Content-Type",
    "Bearer ",
    "Phone app (",
    "QuotaExceededError",
    "Enter",
}


def unmarked(source):
    """Strings outside `t()` that start with a capital and go on in lower case, as prose does."""
    rest = MARKED.sub("", NOT_SHOWN.sub("", source))
    found = set(re.findall(r"""["'`]([A-Z][a-z][^"'`$]*)""", rest)) - NOT_WORDS
    return found | set(re.findall(r"\bt\(\s*[^\s\"].*", rest.replace("function t(", "")))


def test_unmarked_text_is_found():
    source = 'h("p", t("Next"), "Try again", `Age ${n}`);\n// "A comment"\nt(label)'
    assert unmarked(source) == {"Try again", "Age ", "t(label)"}


def test_all_text_is_marked_for_translation():
    found = {path.name: unmarked(path.read_text("utf-8")) for path in SOURCES}
    assert {name: texts for name, texts in found.items() if texts} == {}


@pytest.mark.parametrize("catalogue", CATALOGUES, ids=lambda path: path.stem)
def test_a_translation_has_all_of_the_apps_wording_with_the_same_blanks(catalogue):
    source = "".join(path.read_text("utf-8") for path in SOURCES)
    pairs = re.findall(r'^  "?(.+?)"?:\s+"(.+)",$', catalogue.read_text("utf-8"), re.MULTILINE)

    assert {english for english, _ in pairs} == set(MARKED.findall(source))
    for english, translated in pairs:
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", translated))
        assert translated != english or len(english.split()) < 3
    for listing in ("words.js", "too-old.js"):
        assert f"  {catalogue.stem}: " in (FOLDER / listing).read_text("utf-8")
