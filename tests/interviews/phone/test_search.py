"""The app's search, run in the browser that runs it in the field."""

import random
import unicodedata

import pytest
from rapidfuzz.distance import OSA

from surveyplan.studies.names import fold
from tests.studies.test_names import VECTORS

SEARCH = """async ([people, queries, limit]) => {
    const { search, searchable } = await import("/search/match.js");
    const shelves = [searchable(people.slice(0, 4)), searchable(people.slice(4))];
    return queries.map(
        (query) => search(shelves, query, { site: "North", limit }).people.map((p) => p.id));
}"""


def person(id, name, site="North", **attributes):
    return {"id": id, "name": name, "site": site, "attributes": attributes}


ROSTER = [
    person("1", "Aminata Diallo"),
    person("2", "Amina Okello", "South", household="H-204"),
    person("3", "Amina Okello", household="H-205"),
    person("4", "José Nuñez-Peña", aliases="Pepe; El Maestro"),
    person("5", "Aïcha N’Diaye"),
    person("6", "فَاطِمَة أحمد", household="٣١٧"),
    person("7", "Đặng Thị Ɛsi"),
    person("8", "राम कुमार"),
    person("9", "रमा देवी"),
    person("007", ""),
    person("11", "Işık Straße"),
    person("12", "Amnia Kato"),
]


@pytest.fixture
def find(modules):
    return lambda people, queries, limit=15: modules.evaluate(SEARCH, [people, queries, limit])


def test_the_phone_folds_names_as_the_server_does(modules):
    letters = [chr(code) for code in (*range(0x20, 0x800), *range(0x900, 0xA00))]
    # The browser may know a later Unicode than Python.
    names = [f"a{letter}b" for letter in letters if unicodedata.category(letter) != "Cn"]
    names += [vector["name"] for vector in VECTORS]
    script = "async (names) => names.map((await import('/search/fold.js')).fold)"

    assert modules.evaluate(script, names) == list(map(fold, names))


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        pytest.param("oke ami", ["3", "2"], id="fragments in any order, own site first"),
        pytest.param("amina", ["3", "2", "1", "12"], id="a word, then a start, then a typo"),
        pytest.param("allo", ["1"], id="inside a word"),
        pytest.param("maestro pena", ["4"], id="alias and no accents"),
        pytest.param("ndiaye AICHA", ["5"], id="no apostrophe"),
        pytest.param("احمد فاطمه", ["6"], id="Arabic without its marks"),
        pytest.param("317", ["6"], id="other digits"),
        pytest.param("dang esi", ["7"], id="letters that a keyboard lacks"),
        pytest.param("isik strasse", ["11"], id="dotless i and sharp s"),
        pytest.param("राम", ["8"], id="Indic vowels count"),
        pytest.param("okelo h-204", ["2"], id="a typo and a household"),
        pytest.param("aminatadiallo", ["1"], id="a missing space"),
        pytest.param("007", ["007"], id="an id"),
        pytest.param("0008", [], id="no typos in numbers"),
        pytest.param("okkelllo", [], id="not two typos"),
        pytest.param(" .*( ", [], id="punctuation alone"),
    ],
)
def test_search_finds(find, query, ids):
    assert find(ROSTER, [query]) == [ids]


def test_search_agrees_with_an_edit_distance_library(find):
    chance = random.Random(1)

    def word():
        return "".join(chance.choices("abcdefg", k=chance.randint(4, 7)))

    def matches(query, name):
        starts = [0, name.index(" ") + 1]
        begins = [name[at:end] for at in starts for end in range(at, len(name) + 1)]
        return query in name or any(OSA.distance(query, text) <= 1 for text in begins)

    people = [person(str(number), f"{word()} {word()}") for number in range(100)]
    queries = [word() for _ in range(150)]
    expected = [{p["id"] for p in people if matches(query, p["name"])} for query in queries]

    everyone = find(people, queries, limit=100)

    assert sum(map(len, expected)) > 100
    assert list(map(set, everyone)) == expected
    assert find(people, queries, limit=2) == [ids[:2] for ids in everyone]
