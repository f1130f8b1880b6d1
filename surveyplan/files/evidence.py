"""What a column's heading and values say about it, where its heading is not one we know."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache

from surveyplan.files.codes import is_code, possible_codes

YES = {"1", "1.0", "x", "y", "yes", "true", "checked", "selected", "oui", "si", "sí"}
NO = {"0", "0.0", "n", "no", "false", "unchecked", "not selected", "non"}
BLANK = {"", "na", "nan", "null", ".", "-"}

#: In a heading, these say that it holds a fact about someone, rather than who they are.
_DETAILS = set(
    "sex gender female male age race ethnicity educ education edu religion caste job occupation "  # noqa: SIM905
    "income grade year years yrs month day days date time times hours score type rel relation "
    "close closeness freq frequency often strength weight count num n total size degree dist "
    "netsize distance duration known status wave round amount rating rank index order pos position "
    "household hh hhid village site group class phone enumerator interviewer toa".split()
)
#: In the name of a relation, these say that it passes nothing on.
_HOSTILE = re.compile(
    r"dislik|disest|enem|avoid|conflict|negativ|bull(?:y|ie)|distrust|fight|stranger|hostil|rival"
    r"|^(?:no|not|non|none|never|foes?|hates?|unknown)$"
)
#: How the words begin that head the answers to “whom do you…?”.
_ASKS_WHOM = (
    *("friend", "bestfriend", "alter", "contact", "neighbo", "nomin", "advi", "partner", "peer"),
    *(
        "borrow",
        "lend",
        "help",
        "talk",
        "visit",
        "trust",
        "discuss",
        "confid",
        "support",
        "relative",
    ),
    *("kin", "sociali", "amig", "rafiki", "whom", "buddy", "cowork", "colleague"),
)
_DIGIT = re.compile(r"\d")
_LIST_MARKS = re.compile(r"^c?[\[({]|[\])}]$|['\"]")


class Likeness(IntEnum):
    NONE = 0
    #: Small numbers that are ids, as a score or an age may be by chance.
    MAYBE = 1
    SURE = 2


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """bestFriend_2 as best, friend, 2."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return tuple(re.findall(r"\d+|[^\W\d_]+", spaced.casefold()))


def is_detail(heading: str) -> bool:
    words = words_of(heading)
    # A close friend is a person, and alter1_close is a rating.
    if words[:1] == ("close",) and any(word.startswith("friend") for word in words):
        words = words[1:]
    return not _DETAILS.isdisjoint(words)


def names_contacts(heading: str) -> bool:
    words = [word for word in words_of(heading) if word not in ("kind", "kinds", "alternative")]
    return any(word.startswith(_ASKS_WHOM) for word in words) and not is_detail(heading)


def is_hostile(relation: str) -> bool:
    words = [word for word in words_of(relation) if not word.isdecimal()]
    # A longer text is a remark, and friend_no_1 is the first friend.
    return len(words) <= 4 and any(
        _HOSTILE.search(w) for at, w in enumerate(words) if not (at and w == "no")
    )


def is_yes_or_no(cells: Iterable[str]) -> bool:
    return all(text in YES or text in NO or text in BLANK for text in map(str.lower, set(cells)))


def not_yes_or_no(cells: Iterable[str]) -> set[str]:
    """The values that are neither yes, no nor a code for a missing answer."""
    odd = {text for text in set(cells) if not is_yes_or_no([text])}
    return odd - set(possible_codes(odd))


def shape(text: str) -> str:
    """P01 and Q7 as a9."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text))


class KnownIds:
    """The people of a file so far, against whom another column's values are held."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = set(ids) - {""}

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, sorted(self.ids)[:: 1 + len(self.ids) // 2000]))

    @cached_property
    def _range(self) -> tuple[int, int]:
        codes = filter(is_code, possible_codes(self.ids))
        numbers = [int(text) for text in self.ids.difference(codes) if text.isdecimal()]
        return min(numbers, default=0), max(numbers, default=0)

    def parts(self, cell: str) -> list[str]:
        """The ids in a cell that lists several, such as B;C or [4, 5]; otherwise the cell."""
        if cell.isalnum() or cell in self.ids or is_code(cell):
            return [cell]
        inside = _LIST_MARKS.sub("", cell) if cell[-1:] in "])}" else cell
        for separator in (r"[;|\n]", ",", r"[\s/+&]"):
            parts = [part.strip() for part in re.split(separator, inside) if part.strip()]
            if not re.search(separator, inside):
                continue
            known = [part in self.ids for part in parts]
            alike = [shape(part) in self.shapes and "9" in shape(part) for part in parts]
            if shape(cell) in self.shapes and not all(known):
                break
            # 1,002 may be one id that a spreadsheet has grouped in thousands.
            if re.fullmatch(r"\d{1,3}(?:,\d{3})+", cell) and not any(known[:1]):
                break
            if all(map(max, known, alike)) or (any(known) and separator[1:2] == ";"):
                return parts
        return [inside] if inside in self.ids or not inside else [cell]

    def likeness(self, cells: Sequence[str], own: Collection[Sequence[str]] = ()) -> Likeness:
        """How much `cells` look like people. `own` are the columns of ids beside them."""
        filled = [(row, cell) for row, cell in enumerate(cells) if cell]
        if is_yes_or_no(cells) or any(
            sum(cell == ids[row % len(ids)] for row, cell in filled) > max(1, 0.9 * len(filled))
            for ids in own
        ):
            return Likeness.NONE
        values = [part.removesuffix(".0") for _, cell in filled for part in self.parts(cell)]
        values = [text for text in values if text and text != "0" and not is_code(text)]
        hits = [text for text in values if text in self.ids]
        low, high = self._range
        if len(hits) * 4 < len(values) or not hits:
            # Those named need not be respondents, but their ids are of the same series.
            is_alike = sum(map(self._is_of_the_series, values)) * 4 > 3 * len(values)
            return Likeness.MAYBE if is_alike else Likeness.NONE
        numbers = [int(text) for text in hits if text.isdecimal()]
        if len(numbers) < len(hits) or low >= 100:
            return Likeness.SURE
        # A scale of 1 to 5 keeps to the lowest few of many ids.
        is_spread = max(numbers) - low >= (high - low) / 2
        is_varied = len(set(numbers)) * 4 >= min(len(numbers), len(self.ids))
        fits = is_spread and is_varied and len(hits) * 2 >= len(values)
        return Likeness.MAYBE if fits else Likeness.NONE

    @cached_property
    def _series(self) -> set[str]:
        return {_DIGIT.sub("9", text) for text in self.ids if not text.isdecimal()}

    def _is_of_the_series(self, text: str) -> bool:
        low, high = self._range
        if text.isdecimal():
            return low >= 100 and low <= int(text) <= high + max(10, high - low)
        return bool(_DIGIT.search(text)) and _DIGIT.sub("9", text) in self._series

    def is_within_reach(self, cells: Iterable[str]) -> bool:
        """Whether numbers run about as high as the ids do."""
        top = max(
            (int(cell) for cell in cells if cell.isdecimal() and not is_code(cell)), default=0
        )
        return self._range[1] / 2 < top <= 3 * self._range[1]

    def are_alike(self, cells: Iterable[str]) -> bool:
        """Whether most cells have the shape of an id, be they anyone's or not."""
        values = [part for cell in set(cells) if cell for part in self.parts(cell)]
        shapes = [shape(text.removesuffix(".0")) for text in values if not is_code(text)]
        return sum(found in self.shapes for found in shapes) * 2 > len(shapes)
