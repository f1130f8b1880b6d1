"""The catalogues are whole, and no page is left with English in it."""

import functools
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from html.parser import HTMLParser
from pathlib import Path

import django
import polib
import pytest
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import override, trans_real

from solver.errors import InputError
from surveyplan.exchange.exports import EXPORTS
from surveyplan.files import read_roster
from surveyplan.models import Job, Study
from surveyplan.seeds.from_network.service import start_run
from surveyplan.server.languages import FOR_PROGRAMS
from surveyplan.studies.accounts.audit_wording import ACTIONS
from surveyplan.studies.questions.questionnaire import questions_confirmed
from surveyplan.templatetags.sentences import translated, without_flags
from surveyplan.web.charts import Bar, bar_chart
from tests import needs
from tests.access.conftest import built_world, world  # noqa: F401
from tests.access.routes import AUDIENCE
from tests.access.world import NAME, PRIVATE
from tests.web.unmarked import BLANK, is_meant_to_be_english, messages_in

ROOT = Path(__file__).parents[2]
LANGUAGES = [code for code, _ in settings.LANGUAGES if code != "en"]
#: What a translation must keep exactly: placeholders, tags, and what is to be typed.
KEPT = re.compile(r"%\(\w+\)[sd]|%%|\{\w+.*?\}|<code>.*?</code>|<[^>]+>")
WORD = re.compile(r"\b[^\W\d_]{2,}\b")
#: The names in the test study, and names that read the same in every language.
NAMES = f"""
    {NAME} {PRIVATE}a {PRIVATE}b Ours North Census First Guest coordinator planner status
    English Français Español UTC GraphML ic auto target
    Borgs MultiCritMdelta ProbInf Heu SimpleGreedy
"""
OWN_TEXTS = ["Enumerator 1", "Status", "ties.csv", "people.csv", "more.csv"]

in_each_language = pytest.mark.parametrize("language", LANGUAGES)


@functools.cache
def catalogue(language, root=ROOT / "surveyplan"):
    return polib.pofile(root / "locale" / language / "LC_MESSAGES/django.po")


def forms(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def keys(entries):
    return {(entry.msgctxt, entry.msgid, entry.msgid_plural) for entry in entries}


def test_the_catalogues_hold_the_messages_of_the_source(tmp_path):
    needs.program("GNU gettext", "xgettext")
    for folder in ("api", "solver", "surveyplan", "templates"):
        unread = shutil.ignore_patterns("__pycache__", "locale", "static")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=unread)
    (tmp_path / "locale").mkdir()
    # With settings, the command would write to the real catalogues.
    bare = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    extract = [sys.executable, "-m", "django", "makemessages", "--locale", "fr"]
    subprocess.run(extract, cwd=tmp_path, env=bare, check=True)
    for language in LANGUAGES:
        assert not keys(catalogue("fr", tmp_path)) ^ keys(catalogue(language)), "make messages"


@in_each_language
def test_every_message_is_translated_with_its_placeholders_and_tags(language):
    assert catalogue(language).metadata["Last-Translator"] == "model-translated"
    for entry in catalogue(language):
        assert entry.translated(), entry.msgid
        one, several = (sorted(KEPT.findall(text)) for text in (entry.msgid, entry.msgid_plural))
        kept = [sorted(KEPT.findall(text)) for text in forms(entry)]
        # French uses the singular for 0 too, so it may show a number where English says “one”.
        allowed = [[one, several], [several, several]] if entry.msgid_plural else [[one]]
        assert kept in allowed, entry.msgid


@in_each_language
def test_the_compiled_catalogue_is_up_to_date(language):
    compiled = polib.mofile(Path(catalogue(language).fpath).with_suffix(".mo"))
    stored, written = (
        {(entry.msgctxt, entry.msgid): forms(entry) for entry in entries}
        for entries in (compiled, catalogue(language))
    )
    assert stored == written, "make messages"


class Page(HTMLParser):
    """The texts that a person reads, and the attributes that a browser does."""

    READ = ("alt", "aria-label", "title", "placeholder", "data-label", "hx-confirm")
    UNREAD = ("script", "style", "code", "pre", "textarea")

    def __init__(self, html):
        super().__init__()
        self.texts, self.attributes, self.skipped = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        given = {name: value for name, value in attrs if value}
        if tag != "input" and (
            tag in self.UNREAD or given.get("translate") == "no" or tag in self.skipped
        ):
            self.skipped.append(tag)
        for name, value in given.items():
            if name not in self.READ:
                self.attributes.append((tag, name, value))
            else:
                self.handle_data(value)

    def handle_endtag(self, tag):
        if self.skipped[-1:] == [tag]:
            self.skipped.pop()

    def handle_data(self, data):
        if not self.skipped and data.strip():
            self.texts.append(" ".join(data.split()))


def words_of(text):
    return set(WORD.findall(re.sub(r"[\da-f]{8}(-[\da-f]+){4}", "", text.lower())))


def strings_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [text for each in value for text in strings_in(each)]
    return [value] if isinstance(value, str) and value.lower() != value else []


@functools.cache
def vocabulary(language):
    """The words of our translations, and of Django's for dates and forms."""
    entries = [*catalogue(language), *catalogue(language, Path(django.__file__).parent / "conf")]
    texts = (
        re.sub(r"%\(\w+\)|\{.*?\}|<[^>]+>", " ", text) for entry in entries for text in forms(entry)
    )
    return words_of(" ".join(texts)) | words_of(NAMES)


@functools.cache
def only_english(language):
    translations = {text for entry in catalogue(language) for text in forms(entry)}
    return {entry.msgid for entry in catalogue(language)} - translations


def left_in_english(html, language, study):
    """Texts with a word that no translation has, or that are a message's English as it stands."""
    # A study's questions are its own data, in its own languages.
    visit_forms = [[form.title, form.questionnaire] for form in study.visit_forms.all()]
    own = sorted(strings_in([study.questionnaire, visit_forms]), key=len, reverse=True)
    wording = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, (*own, *OWN_TEXTS)))})(?!\w)")
    texts = {wording.sub("", text) for text in set(Page(html).texts)}
    english, known = only_english(language), vocabulary(language)
    return {text for text in texts if text in english or words_of(text) - known}


def pages(world, language):  # noqa: F811
    """Every page that a GET shows, to a coordinator or to someone not logged in."""
    for role in ("coordinator", "anonymous"):
        client = world.client(role)
        for route, audience in AUDIENCE.items():
            url = world.url(route, role)
            if url.startswith(FOR_PROGRAMS) or (role == "anonymous" and audience != "anyone"):
                continue
            if re.search(r"\.\w+$", url):
                continue
            response = client.get(url, headers={"accept-language": language}, follow=True)
            if response.status_code != 405 and response["Content-Type"].startswith("text/html"):
                yield route, response.text


def test_no_page_has_english_left_or_a_number_that_a_browser_cannot_read(world):  # noqa: F811
    """What is unmarked shows in any language, and the catalogues hold the same messages."""
    shown = list(pages(world, "fr"))
    assert "S/analyses/<analysis_id>/report/" in dict(shown)
    left, numbers = {}, set()
    for route, html in shown:
        for text in left_in_english(html, "fr", world.study):
            left.setdefault(text, route)
        numbers |= {(route, *each) for each in misread_numbers(html)}
    assert not left, "\n".join(f"{route}: {text}" for text, route in left.items())
    assert not numbers


def misread_numbers(html):
    """Attributes with a decimal comma or grouped digits. SVG parts its numbers with commas."""
    return [
        (tag, name, value)
        for tag, name, value in Page(html).attributes
        if name not in ("d", "points") and re.search(r"\d[,\xa0\u202f]\d", value)
    ]


def test_the_walk_finds_a_message_that_has_lost_its_translation(world, monkeypatch):  # noqa: F811
    lost = "This report names people: share it only with those who need it."
    french, url = trans_real.translation("fr"), "S/analyses/<analysis_id>/report/"
    real = french.gettext
    monkeypatch.setattr(french, "gettext", lambda text: text if text == lost else real(text))
    page = world.client("coordinator").get(
        world.url(url, "coordinator"), headers={"accept-language": "fr"}
    )
    assert any(lost in text for text in left_in_english(page.text, "fr", world.study))


def test_the_walk_finds_a_decimal_comma_in_an_attribute():
    assert misread_numbers('<progress value="0,5" max="1">') == [("progress", "value", "0,5")]


@pytest.mark.parametrize(
    ("language", "stored", "shown"),
    [
        ("fr", "Drawing 12,000 samples", "Tirage de 12\xa0000 échantillons"),
        ("es", "Rehearsing survey 2 of 5", "Simulando la encuesta 2 de 5"),
        ("en", "Drawing 12,000 samples", "Drawing 12,000 samples"),
        ("fr", "100% {unheard} of", "100% {unheard} of"),
        (
            "es",
            "The 2,500,000 samples of this run would take about 3 hours. "
            "Allow a larger epsilon, or fix the number of samples (--samples).",
            "Las 2\xa0500\xa0000 muestras de este cálculo: haría falta un tiempo de cerca de 3 "
            "horas. Admita un épsilon mayor o fije el número de muestras.",
        ),
    ],
)
def test_what_a_job_stored_is_shown_in_the_readers_language(language, stored, shown):
    with override(language):
        assert shown in render_to_string("jobs/status.html", {"job": Job(message=stored)})


def test_no_message_in_the_source_is_unmarked():
    """The walk meets few errors and no running job."""
    known = {BLANK.sub("{}", entry.msgid) for entry in catalogue("fr")}
    found = [
        (path.relative_to(ROOT).as_posix(), message)
        for folder in ("solver", "surveyplan")
        for path in (ROOT / folder).rglob("*.py")
        for message in messages_in(path.read_text("utf-8"))
    ]
    assert not [x for x in found if x[1] not in known and not is_meant_to_be_english(*x)]


def test_an_unmarked_message_is_found():
    source = """
def check(k):
    "A docstring is no message."
    progress(0, "Counting people")
    notes.append(f"Only {k:,} are left.")
    raise InputError(gettext_noop("This is marked.") if k else f"{k} is too few")
"""
    assert messages_in(source) == ["Counting people", "Only {} are left.", "{} is too few"]


class Seven(int):
    """Reads the same in any blank and any language."""

    def __format__(self, spec):
        return "7"


@in_each_language
def test_each_message_with_blanks_is_told_from_all_others_once_it_is_filled_in(language):
    entries = [entry for entry in catalogue(language) if BLANK.search(entry.msgid)]
    assert entries
    blanks = defaultdict(lambda: Seven(7))
    with override(language):
        for entry in entries:
            wanted = without_flags(entry.msgstr.format_map(blanks))
            assert translated(entry.msgid.format_map(blanks)) == wanted


def test_the_solver_refuses_in_the_language_of_a_page_and_in_english_elsewhere(world):  # noqa: F811
    url = reverse("new-seeding", args=[world.study.pk]) + "?method=lisa"
    asked = {"k": 2, "p": 0.1, "ties": "same", "model": "ic", "failure": 1}
    page = world.client("coordinator").post(
        url, asked, "multipart", headers={"accept-language": "fr"}
    )
    (said,) = re.findall(r'role="alert">(.*?)<', page.text)
    assert said.endswith("(failure) doit être strictement entre 0 et 1, et non 1,0.")
    assert "Chance that" not in said
    with override("fr"), pytest.raises(InputError, match="The number of seeds must be a whole"):
        start_run(world.study, None, k=0, p=0.1)


def test_every_action_that_a_study_logs_has_words():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "surveyplan").rglob("*.py"))
    named = re.findall(r'\baudit\((?!None)[^"()]*(?:\(\w+\))?, "(\w+\.\w+)"', source)
    of_campaigns = re.findall(r'\brecord\(campaign, by, "(\w+)"', source)
    logged = {*named, *(f"campaign.{x}" for x in of_campaigns), *(f"{x}.export" for x in EXPORTS)}
    assert {"plan.open", "campaign.end", "audit.export"} <= logged
    assert logged - ACTIONS.keys() == set()


def test_a_study_starts_in_its_coordinators_language_with_an_example_to_replace(world):  # noqa: F811
    asked = {"name": "Thiès", "ties": "mutual", "mode": "names"}
    world.client("coordinator").post(
        reverse("new-study"), asked, "multipart", headers={"accept-language": "fr"}
    )
    study = Study.objects.get(name="Thiès")
    assert study.questionnaire["questions"][0]["text"] == {"fr": "Avec qui parlez-vous de santé ?"}
    assert not questions_confirmed(study)


@in_each_language
def test_a_file_is_refused_in_the_readers_language(language):
    with override(language), pytest.raises(InputError, match="1-Mar") as refusal:
        read_roster(("people.csv", b"id,name\np01,Amina\n1-Mar,Kito\n"))
    said = without_flags(str(refusal.value))
    assert words_of(said) - vocabulary(language) <= {"people", "mar"}, said


def test_a_chart_writes_numbers_as_its_reader_does():
    with override("fr"):
        chart = bar_chart([Bar("Nord", 1234)], "Personnes")
    assert "Nord: 1\xa0234" in chart
    assert not misread_numbers(chart)
