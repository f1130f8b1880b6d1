"""Ids and sites that differ only in case, accents, punctuation or leading zeros."""

import re
import string
import unicodedata
from collections.abc import Iterable, Sequence

from surveyplan.files.translation import gettext, grouped

_MARKS = r"[ -/:-@\[-`{-~\xa0\u0300-\u036f\u2010-\u2027]"
_BETWEEN_DIGITS = re.compile(rf"(?<=\d){_MARKS}+(?=\d)")
_PUNCTUATION = re.compile(f"{_MARKS}+")
_WITHOUT_PUNCTUATION = str.maketrans("", "", string.punctuation + " ")
_LEADING_ZEROS = re.compile(r"0(?<!\d0)0*(?=\d)")


def bare(text: str) -> str:
    """What is left of a text that a spreadsheet or a typist cannot easily change."""
    return bare_all([text.replace("\n", " ")])[0]


def bare_all(texts: Sequence[str]) -> list[str]:
    """`bare` for each of many texts, of one line each."""
    whole = "\n".join(texts).casefold()
    if not whole.isascii():
        whole = unicodedata.normalize("NFKD", whole)
    if not whole.replace("\n", "").isalnum():
        # 1-12 is not 11-2.
        whole = _PUNCTUATION.sub("", _BETWEEN_DIGITS.sub("\t", whole))
    return _LEADING_ZEROS.sub("", whole).split("\n") if texts else []


def similar(text: str, known: Iterable[str]) -> str | None:
    """The one of `known` that `text` is another spelling of. None if `text` itself is known."""
    known, key = list(known), bare(text)
    if not key or text in known:
        return None
    keys = bare_all([other.replace("\n", " ") for other in known])
    return known[keys.index(key)] if key in keys else None


def spellings(texts: Sequence[str]) -> list[list[str]]:
    """The groups of distinct `texts` that are spelt alike, each in the order given."""
    whole = "\n".join(texts)
    if whole.isascii():
        # A quicker and coarser comparison, which nearly every file passes.
        rough = _LEADING_ZEROS.sub("", whole).lower().translate(_WITHOUT_PUNCTUATION)
        if rough == whole or len(set(rough.split("\n"))) == len(texts):
            return []
    keys = bare_all(texts)
    groups: dict[str, list[str]] = {}
    for key, text in zip(keys, texts, strict=True):
        groups.setdefault(key, []).append(text)
    return [group for key, group in groups.items() if key and group[1:]]


def respelling(texts: Iterable[str], official: Iterable[str] = ()) -> dict[str, str]:
    """For each text that is spelt like an earlier or an `official` one, that spelling."""
    fixed = dict.fromkeys(official)
    return {
        text: first
        for first, *others in spellings(list(fixed | dict.fromkeys(texts)))
        # Where 7 and 007 are both official, 07 could be either.
        if others[0] not in fixed
        for text in others
    }


def in_words(groups: Sequence[Sequence[str]]) -> str:
    joint = f" {gettext('and')} "
    shown = "; ".join(joint.join(f"“{text}”" for text in group[:4]) for group in groups[:4])
    blanks = {"groups": shown, "count": grouped(len(groups) - 4)}
    return gettext("%(groups)s; and %(count)s more") % blanks if groups[4:] else shown
