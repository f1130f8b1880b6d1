"""One spelling for the many ways in which a name gets typed.

The phone's search/fold.js is the same rule, and tests/vectors/names.json holds both to it.
"""

import re
import unicodedata
from functools import cache

# Accents, Hebrew and Arabic vowel points, the Arabic stretch, the nukta and apostrophes.
# The vowel signs of Indic scripts and Thai are letters to their readers, and stay.
_DROPPED = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\u0670\u0640\u093c'`‘’ʻʼʾʿ]"
)
_DIGITS = re.compile("[\u0660-\u0669\u06f0-\u06f9\u0966-\u096f\u09e6-\u09ef]")
# Letters that Unicode does not take apart, and that a keyboard may lack or swap.
_ALIKE = dict(
    pair.split(":")
    for pair in [
        "ß:ss",
        "æ:ae",
        "œ:oe",
        "þ:th",
        "ø:o",
        "đ:d",
        "ð:d",
        "ł:l",
        "ħ:h",
        "ı:i",
        "ς:σ",
        "ɛ:e",
        "ə:e",
        "ɔ:o",
        "ɓ:b",
        "ɗ:d",
        "ɖ:d",
        "ƙ:k",
        "ƴ:y",
        "ŋ:ng",
        "ɲ:ny",
        "ى:ي",
        "ی:ي",
        "ک:ك",
        "ة:ه",
        "ٱ:ا",
    ]
)


def fold(name: str) -> str:
    """Lower-case words without accents, with one space between them. All four Turkish i are i."""
    letters = unicodedata.normalize("NFKD", name.lower()).lower()
    return " ".join("".join(map(_folded, letters)).split())


@cache
def _folded(letter: str) -> str:
    kind = unicodedata.category(letter)
    if kind == "Cf" or _DROPPED.match(letter):
        return ""
    if _DIGITS.match(letter):
        return str(int(letter))
    return _ALIKE.get(letter, letter) if kind[0] in "LMN" else " "
