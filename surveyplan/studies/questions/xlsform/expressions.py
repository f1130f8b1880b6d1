"""The part of XLSForm's `relevant` and `constraint` that a question can hold."""

import math
import re
from collections.abc import Mapping
from typing import Any

from surveyplan.studies.questions.kinds import (
    PHONE,
    TEXT_LENGTH,
    Question,
    choice_ids,
    type_of,
    whole_if_possible,
)
from surveyplan.studies.questions.xlsform.rows import WHOLE

Condition = dict[str, Any]

_REF = r"\$\{([^}]+)\}"
_SIGN = r"\s*(>=|<=|!=|=|>|<)\s*"
_NUMBER = r"-?\d{1,15}(?:\.\d+)?"
_LITERAL = rf"""('[^']*'|"[^"]*"|{_NUMBER})"""
_QUOTES = str.maketrans("‘’“”", "''\"\"")


class Unsupported(Exception):
    """The expression says something that a question cannot."""


def parts(expression: str, word: str) -> list[str]:
    """The expression split at each `and`, or each `or`, that is outside brackets and quotes."""
    text = expression.translate(_QUOTES).strip()
    depth, cuts, closes_early = 0, [0], False
    for token in re.finditer(r"""'[^']*'|"[^"]*"|\$\{[^}]*\}|[()]|\b(?:and|or)\b""", text):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        closes_early |= depth == 0 and token.end() < len(text)
        if depth > 20:
            raise Unsupported
        if depth == 0 and token[0] == word:
            cuts += token.span()
    if text.startswith("(") and text.endswith(")") and not closes_early:
        return parts(text[1:-1], word)
    if len(cuts) == 1:
        return [text] if text else []
    spans = zip(cuts[::2], [*cuts[1::2], len(text)], strict=True)
    pieces = [parts(text[start:end], word) for start, end in spans]
    if not all(pieces):
        raise Unsupported
    return [each for piece in pieces for each in piece]


def conditions(relevant: str, earlier: Mapping[str, Question | None]) -> list[Condition]:
    """`earlier` has the questions by their row's name, and None for the row that asks consent."""
    # `and` binds more tightly, so splitting at it first is right only with no `or` beside it.
    either = len(parts(relevant, "or")) > 1
    found: list[Condition] = []
    for test in [relevant] if either else parts(relevant, "and"):
        options = [_condition(each, earlier) for each in parts(test, "or")]
        if options in ([], [None]):
            continue
        first, *others = options
        if first is None or not all(o and o["question"] == first["question"] for o in others):
            raise Unsupported
        if others and not all(each and "any_of" in each for each in options):
            raise Unsupported
        if others:
            first["any_of"] = list(dict.fromkeys(k for o in options if o for k in o["any_of"]))
        before = found[-1] if found else {}
        two_ends = {*before} ^ {*first} == {"min", "max"}
        if two_ends and before["question"] == first["question"]:
            before.update(first)
        else:
            found.append(first)
    return found


def _condition(test: str, earlier: Mapping[str, Question | None]) -> Condition | None:
    """None for a test that consent was given, which always holds in an interview."""
    if found := re.fullmatch(rf"(?:string-length|count-selected)\(\s*{_REF}\s*\)\s*>\s*0", test):
        name, sign, value = found[1], "!=", ""
    elif found := re.fullmatch(rf"selected\(\s*{_REF}\s*,\s*{_REF}\s*\)", test):
        name, sign, value = found[1], "names", ""
    elif found := re.fullmatch(rf"selected\(\s*{_REF}\s*,\s*{_LITERAL}\s*\)", test):
        name, sign, value = found[1], "has", found[2].strip("'\"")
    elif found := re.fullmatch(rf"not\(\s*selected\(\s*{_REF}\s*,\s*{_LITERAL}\s*\)\s*\)", test):
        name, sign, value = found[1], "!=", found[2].strip("'\"")
    elif found := re.fullmatch(_REF + _SIGN + _LITERAL, test):
        name, sign, value = found[1], found[2], found[3].strip("'\"")
    else:
        raise Unsupported
    if name not in earlier:
        raise Unsupported
    if (source := earlier[name]) is None:
        if (sign == "!=") != (value.lower() in ("", "no", "n", "0", "2", "non", "false")):
            raise Unsupported
        return None
    condition, kind = {"question": source["id"]}, type_of(source)
    if (sign, value) == ("!=", "") or (sign, kind) == ("names", "names"):
        return condition
    if value in (ids := choice_ids(source)):
        if sign == "has" or (sign, kind) == ("=", "one"):
            return condition | {"any_of": [value]}
        if (sign, kind) == ("!=", "one") and ids != [value]:
            return condition | {"any_of": [key for key in ids if key != value]}
    if kind == "number" and re.fullmatch(_NUMBER, value):
        return condition | _bounds(sign, float(value), source)
    raise Unsupported


def _bounds(sign: str, number: float, question: Question) -> dict[str, float]:
    number = whole_if_possible(number)
    bounds = {">=": {"min": number}, "<=": {"max": number}, "=": {"min": number, "max": number}}
    if not question.get("decimals"):
        bounds |= {">": {"min": math.floor(number) + 1}, "<": {"max": math.ceil(number) - 1}}
    if sign not in bounds:
        raise Unsupported
    return bounds[sign]


def settings_from(constraint: str, question: Question) -> dict[str, Any]:
    """The keys of `question` that say what the constraint says."""
    kind = type_of(question)
    settings: dict[str, Any] = {}
    if len(parts(constraint, "or")) > 1:
        raise Unsupported
    for test in parts(constraint, "and"):
        if kind == "number" and (found := re.fullmatch(rf"\.{_SIGN}({_NUMBER})", test)):
            settings |= _bounds(found[1], float(found[2]), question)
        elif kind == "number" and test == WHOLE:
            settings["decimals"] = False
        elif kind == "names" and (
            found := re.fullmatch(r"count-selected\(\s*\.\s*\)\s*(<=?)\s*(\d{1,3})", test)
        ):
            settings["limit"] = int(found[2]) - (found[1] == "<")
        elif test not in (f"regex(., '{PHONE}')", f"string-length(.) <= {TEXT_LENGTH}"):
            raise Unsupported
    return settings
