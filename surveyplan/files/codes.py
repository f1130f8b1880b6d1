"""Codes such as 999, -9 and “none”, which stand where a person would and mean nobody."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.options import Options
from surveyplan.files.sources import listed
from surveyplan.files.translation import gettext, grouped

_PHRASES = (
    r"none|no[ _-]?(?:one|body|friends?|answer|response|name)|(?:do ?n[o'’]?t|do[ _]not)[ _]?know"
    r"|refused?|refusal|missing|unknown|skip(?:ped)?|not[ _](?:applicable|asked|listed|on list)"
    r"|#?n/a|n\.a\.?|<na>|null|aucun|personne|nadie|ninguno|hakuna|[.?-]+|\.[a-z]"
)
#: These are also people's names or initials.
_SHORT = "na|nan|dk|rf|nr|nil|no|other"
_NUMBERS = {
    *(digit * length for digit in "056789" for length in range(2, 13)),
    *("9" * length + end for length in range(1, 12) for end in ("5", "6", "7", "8", "77", "88")),
    "0",
}
_CODE = re.compile(rf"(?P<phrase>{_PHRASES})|(?P<short>{_SHORT})|-\d+", re.IGNORECASE)


def is_code(text: str) -> bool:
    """Whether surveys use this text for a missing answer. It may be someone's id all the same."""
    # Numbers from 55 to 99 are more often people, and `Named` looks into those.
    return len(text) > 2 and text in _NUMBERS if text.isdecimal() else bool(_CODE.fullmatch(text))


def possible_codes(ids: Iterable[str]) -> list[str]:
    # Most ids end in a digit, and are spared the slower test.
    return [
        text
        for text in ids
        if text in _NUMBERS
        or ((not "0" <= text[-1:] <= "9" or text[0] == "-") and _CODE.fullmatch(text))
    ]


def given_codes(options: Options) -> set[str] | None:
    """The user's own list, in the cases in which people type such words."""
    if options.nobody is None:
        return None
    codes = [code.strip() for code in options.nobody.split(",")]
    return {
        spelt
        for code in codes
        for spelt in ((code, code.lower(), code.upper(), code.title()) if code[3:] else (code,))
    }


def labelled_codes(labels: Mapping[str, str]) -> set[str]:
    """The codes that a Stata or SPSS file labels as “don't know” and the like."""
    return {
        code
        for code, label in labels.items()
        if (found := _CODE.search(label))
        and found["phrase"]
        and found.start() == 0
        and found[0][1:]
    }


def _only(codes: Collection[str], people: Collection[str]) -> str:
    """A value for --nobody that leaves `people` in."""
    return ",".join(sorted(codes)) or ("0" if "none" in map(str.lower, people) else "none")


@dataclass
class Named:
    """What is known of the possible codes that were named, and that no respondent has."""

    #: The file.
    name: str
    #: How often each was named.
    times: Mapping[str, int]
    #: Everyone in the file, codes and all.
    everyone: Collection[str]
    #: How often the best-known of the other people was named.
    most: int
    #: Those that one answer holds twice, as it would no person.
    twice: Collection[str] = ()
    #: Those already known to mean nobody.
    certain: set[str] = field(default_factory=set)

    def nobody(self, options: Options, warnings: list[str]) -> set[str]:
        """The codes for nobody. Where one may as well be a person, the user is asked."""
        open_ = sorted(
            c for c in self.times if c not in options.roster_ids and c not in self.certain
        )
        if options.keep_ids:
            # As 0 does, a word or a sign goes on meaning nobody.
            open_ = [code for code in open_ if not code.isdecimal()]
        sure = [code for code in open_ if self._is_nobody(code)]
        sure += [
            code
            for code in open_
            if sure and code not in sure and code in _NUMBERS and self._is_apart(code)
        ]
        codes = self.certain | set(sure)
        for code in open_:
            if code not in codes and self._is_doubtful(code):
                raise Unclear(
                    gettext(
                        "%(file)s: “%(code)s” is named %(count)s times and is no respondent. "
                        "It could be a code for a missing answer, or a person."
                    )
                    % {"file": self.name, "code": code, "count": grouped(self.times[code])},
                    Choice(gettext("Read it as nobody"), nobody=",".join(sorted({*codes, code}))),
                    Choice(gettext("Or read it as a person"), nobody=_only(codes, open_)),
                )
        if sure:
            warnings.append(
                Advice(
                    gettext("%(file)s: read as nobody: %(names)s.")
                    % {"file": self.name, "names": listed(sorted(sure))},
                    Choice(
                        gettext("Or read these as people"),
                        nobody=_only(self.certain, sure),
                    ),
                )
            )
        return codes

    @cached_property
    def _people(self) -> list[str]:
        return [text for text in self.everyone if text and text not in self.times]

    @cached_property
    def _numbers(self) -> list[int]:
        return [int(text) for text in self._people if text.isdecimal()]

    def _is_nobody(self, code: str) -> bool:
        found = _CODE.fullmatch(code)
        if found is None:
            is_filler = code in self.twice and self.times[code] > 2
            is_common = self.times[code] > 1 or code in self.twice or self.is_far(code)
            return code in _NUMBERS and (is_filler or (is_common and self._is_apart(code)))
        if found["phrase"] or code in self.twice:
            return True
        if found["short"]:
            has_digits = all(re.search(r"\d", text) for text in self._people)
            has_initials = any(len(text) == 2 and text.isupper() for text in self._people)
            if code in ("DK", "RF", "NR") and not has_initials:
                return True
            return has_digits or (code in ("NA", "NaN", "nan") and self.times[code] > 1)
        return not any(text.startswith("-") for text in self._people)

    def is_among_ids(self, code: str) -> bool:
        low, high = min(self._numbers, default=0), max(self._numbers, default=0)
        return code.isdecimal() and low < int(code) < high

    def is_far(self, code: str) -> bool:
        return code.isdecimal() and int(code) > 5 * max(self._numbers, default=0)

    def _is_apart(self, code: str) -> bool:
        """Whether a number lies well outside the ids."""
        if not code.isdecimal():
            return False
        low, high = min(self._numbers, default=0), max(self._numbers, default=0)
        return int(code) > 1.5 * high or (low >= 10 and len(code) < len(str(low)))

    def _is_doubtful(self, code: str) -> bool:
        is_last = code.isdecimal() and code[0] == "9" and int(code) > max(self._numbers, default=0)
        return self.times[code] > max(
            2, self.most if is_last or code in self.twice else 2 * self.most
        )
