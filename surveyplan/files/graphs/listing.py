"""Collects the people and ties that a graph file declares, and checks them."""

import re
from array import array

import numpy as np

from solver.errors import InputError
from surveyplan.files import size_limits
from surveyplan.files.cells import clean, is_number, read_ids
from surveyplan.files.columns import fold
from surveyplan.files.edges import WEIGHT_HEADINGS
from surveyplan.files.options import Options
from surveyplan.files.sources import choose_relations, listed
from surveyplan.files.tables import repeated
from surveyplan.files.ties import Ties

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')


def words(line: str) -> list[str]:
    """A line's words, where quotes hold one together."""
    if '"' not in line:
        return line.replace(",", " ").split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


class Listing:
    def __init__(self, name: str, layout: str, options: Options, weight: str | None) -> None:
        self.name, self.layout, self.options, self.weight = name, layout, options, weight
        self.warnings: list[str] = []
        #: What the file calls each person in its ties, and their position.
        self.keys: dict[str, int] = {}
        self._declared: dict[int, dict[str, str]] = {}
        self._lines = array("i")
        self._ends, self._relation_of = array("i"), array("h")
        self._weights, self._mutual = array("d"), array("b")
        self._relations: dict[str, int] = {}

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def count(self, line: int, text: str, what: str) -> int:
        if not (text.isascii() and text.isdecimal() and len(text) < 15):
            raise self.error(line, f"the number of {what} is missing. Export the file again.")
        size_limits.check(self.name, int(text), size_limits.PEOPLE, what)
        return int(text)

    def _position(self, key: str, line: int) -> int:
        position = self.keys.get(key)
        if position is None:
            position = self.keys[key] = len(self.keys)
            size_limits.check(self.name, position, size_limits.PEOPLE, "people")
            self._lines.append(line)
        return position

    def has(self, key: str) -> bool:
        return self.keys.get(key) in self._declared

    def person(self, line: int, key: str | None, details: dict[str, str]) -> None:
        if not key:
            raise self.error(line, "this person has no id. Give them one.")
        position = self._position(key, line)
        if position in self._declared:
            raise self.error(
                line, f"the id “{key}” is repeated. Give each person an id of their own."
            )
        self._declared[position] = details

    def number(self, line: int, text: str) -> float:
        if not is_number(text):
            raise self.error(line, f"“{text[:40]}” is not a number. Correct it.")
        return float(text.replace(",", "."))

    def weight_in(self, details: dict[str, str]) -> str | None:
        """The value that the user asked for, among a tie's named ones."""
        if not self.weight:
            return None
        wanted = WEIGHT_HEADINGS if fold(self.weight) in ("weight", "weights") else [self.weight]
        folded = {fold(key): value for key, value in details.items()}
        return next((folded[fold(key)] for key in wanted if fold(key) in folded), None)

    def tie(
        self,
        line: int,
        source: str | None,
        target: str | None,
        *,
        mutual: bool,
        weight: str | None = None,
        relation: str = "",
    ) -> None:
        if not source or not target:
            raise self.error(line, "this tie lacks one of its two people. Add them, or remove it.")
        self._ends.append(self._position(source, line))
        self._ends.append(self._position(target, line))
        self._mutual.append(mutual)
        self._relation_of.append(self._relations.setdefault(relation, len(self._relations)))
        size_limits.check(self.name, len(self._mutual), size_limits.TIES, "ties")
        size_limits.check(self.name, len(self._relations), size_limits.COLUMNS, "relations")
        if self.weight:
            if weight is None:
                raise self.error(line, f"this tie has no “{self.weight}”. Give every tie one.")
            self._weights.append(self.number(line, clean(weight)))

    def ties(self, label: str | None, *, unnamed_weights: bool = False) -> Ties:
        """`label` is the detail that holds people's ids, where the keys are only positions."""
        if unnamed_weights:
            refuse_named_weight(self.name, self.weight)
        for key, position in self.keys.items():
            if position not in self._declared:
                raise self.error(
                    self._lines[position],
                    f"a tie leads to “{key}”, who is not among the file's people. "
                    "Add them, or remove the tie.",
                )
        labels = read_ids(
            self._labels(label), lambda at, text: self.error(self._lines[at], text), keep=True
        )
        chosen = choose_relations(self.name, list(self._relations), self.options, self.warnings)
        keep = np.isin(np.asarray(self._relation_of), [self._relations[r] for r in chosen])
        ends = np.asarray(self._ends, np.int32).reshape(-1, 2)[keep]
        mutual = np.asarray(self._mutual, np.bool_)[keep]
        return Ties(
            self.name,
            self.layout,
            labels,
            ends[:, 0],
            ends[:, 1],
            weights=np.asarray(self._weights)[keep] if self.weight else None,
            directed=not mutual.all(),
            mutual=mutual,
            warnings=self.warnings,
            rows=self._lines,
        )

    def _labels(self, label: str | None) -> list[str]:
        keys, chosen = list(self.keys), self.options.columns.get("id")
        label = chosen or label
        if label in (None, "id"):
            return keys
        labels = [clean(self._declared[i].get(label, "")) for i in range(len(keys))]
        if all(labels) and not repeated(labels):
            return labels
        if chosen:
            found = dict.fromkeys(key for details in self._declared.values() for key in details)
            raise InputError(
                f"{self.name}: “{chosen}” is missing or repeated for some people, so it cannot be "
                f"their id. The file has: {listed(['id', *found])}."
            )
        if any(labels):
            self.warnings.append(
                f"{self.name}: some labels are missing or repeated, so people go by their numbers."
            )
        return keys


def refuse_named_weight(name: str, weight: str | None) -> None:
    if weight and fold(weight) not in WEIGHT_HEADINGS:
        raise InputError(f"{name} has no column “{weight}”. Its ties' values are called “weight”.")
