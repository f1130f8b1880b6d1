"""Searching a long roster inside the form, where XPath has no function for lower case.

The form and the roster's `search` column pass through one table, made from the app's own rule.
"""

from functools import cache
from itertools import chain

from surveyplan.studies.names import fold
from surveyplan.studies.questions.xlsform.rows import ref

WORDS = 3
# Latin, Greek, Cyrillic and Armenian; Hebrew and Arabic marks and digits; Georgian's capitals.
_LETTERS = (
    *(range(0x41, 0x5B), range(0xC0, 0x700), range(0x93C, 0x93D), range(0x966, 0x970)),
    *(range(0x1C90, 0x1CC0), range(0x1E00, 0x2000), map(ord, "|,.-\xa0‘’")),
)


@cache
def _table() -> dict[int, str]:
    """translate() maps one letter to one or to none, so a letter such as Æ is only lowered."""
    table = {}
    for code in chain(*_LETTERS):
        letter = chr(code)
        folded = fold(f"a{letter}a")[1:-1]
        folded = folded if len(folded) <= 1 else letter.lower()
        if folded != letter and len(folded) <= 1 and (letter.isprintable() or letter == "\xa0"):
            table[code] = folded
    return table | {ord("'"): ""}


def searchable(text: str) -> str:
    return " ".join(text.translate(_table()).split())


def typed_words(name: str) -> str:
    """The XPath of `searchable`, for the answer to the question `name`."""
    # Letters that are dropped must come last, where the second list has run out.
    pairs = sorted(_table().items(), key=lambda pair: not pair[1])
    before, after = "".join(chr(code) for code, _ in pairs), "".join(to for _, to in pairs)
    # pyxform would shorten a run of spaces in the second list, and so shift the rest.
    after = after.replace(" ", "|")
    lowered = f'translate({ref(name)}, "{before}", "{after}")'
    return f"normalize-space(translate({lowered}, '|', ' '))"


def matches(words: str) -> str:
    """The filter for the roster's rows that hold each of the first words, in any order."""
    return " and ".join(f"contains(search, {ref(f'{words}{n}')})" for n in range(WORDS))
