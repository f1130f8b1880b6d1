"""Collects the people and ties that a graph file declares, and checks them."""

import re
from array import array
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.accounts import LEFT_OUT, WEIGHT, Account
from surveyplan.files.advice import Advice, Choice
from surveyplan.files.cells import clean, is_number, read_ids
from surveyplan.files.columns import WEIGHT_HEADINGS, fold
from surveyplan.files.evidence import NO
from surveyplan.files.options import Options
from surveyplan.files.relations import choose_relations
from surveyplan.files.sources import listed
from surveyplan.files.tables import repeated
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext, grouped

_RELATIONS = ("question", "relation", "relationship", "layer", "kind")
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
        #: The names of the ties' values, each with what it was read as.
        self._values: dict[str, str] = {}
        self._roles: dict[tuple[str, ...], list[Any]] = {}
        self._id = "id"
        self._no_ties: list[tuple[int, str, str]] = []

    def error(self, line: int, message: str) -> InputError:
        words = gettext("%(file)s, line %(line)s: %(problem)s") if line else "%(file)s: %(problem)s"
        return InputError(words % {"file": self.name, "line": line, "problem": message})

    def count(self, line: int, text: str, what: str) -> int:
        if not (text.isascii() and text.isdecimal() and len(text) < 15):
            words = gettext("the number of %(unit)s is missing. Export the file again.")
            raise self.error(line, words % {"unit": gettext(what)})
        size_limits.check(self.name, int(text), size_limits.PEOPLE, what)
        return int(text)

    def _position(self, key: str, line: int) -> int:
        position = self.keys.get(key)
        if position is None:
            position = self.keys[key] = len(self.keys)
            size_limits.check(self.name, position, size_limits.PEOPLE, gettext_noop("people"))
            self._lines.append(line)
        return position

    def has(self, key: str) -> bool:
        return self.keys.get(key) in self._declared

    def person(self, line: int, key: str | None, details: dict[str, str]) -> None:
        if not key:
            raise self.error(line, gettext("this person has no id. Give them one."))
        position = self._position(key, line)
        if position in self._declared:
            raise self.error(
                line,
                gettext("the id “%(key)s” is repeated. Give each person an id of their own.")
                % {"key": key},
            )
        self._declared[position] = details

    def number(self, line: int, text: str) -> float:
        if not is_number(text):
            raise self.error(
                line, gettext("“%(text)s” is not a number. Correct it.") % {"text": text[:40]}
            )
        return float(text.replace(",", "."))

    def tie_with(
        self,
        line: int,
        source: str | None,
        target: str | None,
        mutual: bool,
        values: dict[str, str],
    ) -> None:
        """A tie with named values, among which may be its weight and its relation."""
        keys = tuple(values)
        if keys not in self._roles:
            self._roles[keys] = self._roles_of(keys)
        weight, sign, relation = map(values.get, self._roles[keys])
        self.tie(
            line, source, target, mutual=mutual, weight=weight, relation=relation or "", sign=sign
        )

    def _roles_of(self, keys: tuple[str, ...]) -> list[Any]:
        """The keys of a tie's weight, sign and relation, each None if there is none."""
        key_of, chosen = {fold(key): key for key in keys}, self.options.columns
        is_usual = fold(self.weight or "") in ("weight", "weights")
        wanted = {
            WEIGHT: WEIGHT_HEADINGS if is_usual else [self.weight or ""],
            "tie": [chosen["tie"]] if "tie" in chosen else ["sign", "weight", "value"],
            "question": [chosen["question"]] if "question" in chosen else _RELATIONS,
        }
        found = {
            use: next((key_of[fold(h)] for h in headings if h and fold(h) in key_of), None)
            for use, headings in wanted.items()
        }
        uses = {key: use for use, key in reversed(found.items()) if key}
        self._values |= {key: uses.get(key, LEFT_OUT) for key in keys}
        return list(found.values())

    def tie(
        self,
        line: int,
        source: str | None,
        target: str | None,
        *,
        mutual: bool,
        weight: str | None = None,
        relation: str = "",
        sign: str | None = None,
    ) -> None:
        """A `sign` of 0 or less says that the two are not tied."""
        if not source or not target:
            raise self.error(
                line, gettext("this tie lacks one of its two people. Add them, or remove it.")
            )
        if sign and sign != "1" and says_no_tie(sign, self.options, self.weight):
            self._no_ties.append((line, sign, relation))
            return
        self._ends.append(self._position(source, line))
        self._ends.append(self._position(target, line))
        self._mutual.append(mutual)
        self._relation_of.append(self._relations.setdefault(relation, len(self._relations)))
        size_limits.check(self.name, len(self._mutual), size_limits.TIES, gettext_noop("ties"))
        size_limits.check(
            self.name, len(self._relations), size_limits.COLUMNS, gettext_noop("relations")
        )
        if self.weight:
            if weight is None:
                raise self.error(
                    line,
                    gettext("this tie has no “%(weight)s”. Give every tie one.")
                    % {"weight": self.weight},
                )
            self._weights.append(self.number(line, clean(weight)))

    def ties(self, label: str | None, *, unnamed_weights: bool = False) -> Ties:
        """`label` is the detail that holds people's ids, where the keys are only positions."""
        if unnamed_weights:
            refuse_named_weight(self.name, self.weight)
        for key, position in self.keys.items():
            if position not in self._declared:
                raise self.error(
                    self._lines[position],
                    gettext(
                        "a tie leads to “%(key)s”, who is not among the file's people. Add "
                        "them, or remove the tie."
                    )
                    % {"key": key},
                )
        labels = read_ids(
            self._labels(label), lambda at, text: self.error(self._lines[at], text), keep=True
        )
        relations = list(self._relations)
        chosen = choose_relations(self.name, relations, self.options, self.warnings, ask=False)
        if no_ties := [x for x in self._no_ties if x[2] in chosen or not self.options.relation]:
            place = (
                gettext("%(file)s, line %(line)s") % {"file": self.name, "line": no_ties[0][0]}
                if no_ties[0][0]
                else self.name
            )
            self.warnings.append(no_tie_warning(place, no_ties[0][1], len(no_ties)))
        if any(self._is_two_mode(key) for key in ("bipartite", "type", "mode")):
            self.warnings.append(two_mode_warning(self.name))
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
            rows=self._lines if any(self._lines) else None,
            accounts=self._accounts(),
            beside={"question": np.asarray(self._relation_of)[keep]},
            questions=relations,
        )

    def _is_two_mode(self, key: str) -> bool:
        """Whether a detail parts the nodes in two, and every tie joins the two parts."""
        kinds = [self._declared[position].get(key) for position in range(len(self.keys))]
        if len(set(kinds)) != 2 or None in kinds or len(self._mutual) < 3:
            return False
        sides = np.array([kind == kinds[0] for kind in kinds])[np.asarray(self._ends)]
        return bool((sides[0::2] != sides[1::2]).all())

    def _accounts(self) -> list[Account]:
        details = {key: LEFT_OUT for found in self._declared.values() for key in found}
        people = {"id": LEFT_OUT, **details, self._id: "id"}
        return [
            *(Account("people", key, read_as) for key, read_as in people.items()),
            *(Account("ties", key, read_as) for key, read_as in self._values.items()),
        ]

    def _labels(self, label: str | None) -> list[str]:
        keys, chosen = list(self.keys), self.options.columns.get("id")
        label = chosen or label
        if label in (None, "id"):
            return keys
        labels = [clean(self._declared[i].get(label, "")) for i in range(len(keys))]
        if all(labels) and not repeated(labels):
            self._id = label
            return labels
        if chosen:
            found = dict.fromkeys(key for details in self._declared.values() for key in details)
            raise InputError(
                gettext(
                    "%(file)s: “%(chosen)s” is missing or repeated for some people, so it "
                    "cannot be their id. The file has: %(names)s."
                )
                % {"file": self.name, "chosen": chosen, "names": listed(["id", *found])}
            )
        if any(labels):
            self.warnings.append(
                gettext(
                    "%(file)s: some labels are missing or repeated, so people go by their numbers."
                )
                % {"file": self.name}
            )
        return keys


def says_no_tie(value: str, options: Options, weight: str | None) -> bool:
    """A weight of 0 that was asked for is kept, as a tie that passes nothing on."""
    if options.columns.get("tie") == "":
        return False
    if not is_number(value := value.strip()):
        return value.lower() in NO
    number = float(value.replace(",", "."))
    return number < 0 or (number == 0 and not weight)


def no_tie_warning(place: str, value: str, count: int) -> Advice:
    return Advice(
        gettext(
            "%(place)s: left out a tie with the value %(value)s, since 0 is no tie and less is "
            "dislike. Such ties: %(count)s."
        )
        % {"place": place, "value": value, "count": grouped(count)},
        Choice(gettext("Or read them as ties"), columns={"tie": ""}),
    )


def two_mode_warning(name: str) -> str:
    return gettext(
        "%(file)s is a two-mode network: it ties people to groups or events, and those were "
        "read as people too. For ties among the people alone, project it to one mode first."
    ) % {"file": name}


def refuse_named_weight(name: str, weight: str | None) -> None:
    if weight and fold(weight) not in WEIGHT_HEADINGS:
        raise InputError(
            gettext("%(file)s has no column “%(weight)s”. Its ties' values are called “weight”.")
            % {"file": name, "weight": weight}
        )
