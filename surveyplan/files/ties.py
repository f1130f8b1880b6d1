"""Ties as a file lists them, and the one way in which they become a network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from solver import Network
from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.accounts import Account
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.sources import listed
from surveyplan.files.translation import gettext, grouped, ngettext

Indices = NDArray[np.int32]


@dataclass
class Ties:
    name: str
    #: In words, for the user: gettext_noop("edge list"), "GraphML".
    layout: str
    #: One person may be here twice, if the file spells their id in two ways.
    labels: list[str]
    sources: Indices
    targets: Indices
    weights: NDArray[np.float64] | None = None
    #: What the file itself says, if anything.
    directed: bool | None = None
    #: Which ties run both ways, in a directed file that has both kinds.
    mutual: NDArray[np.bool_] | None = None
    #: Whether each tie runs from a respondent to a person they named.
    nominations: bool = False
    warnings: list[str] = field(default_factory=list)
    #: The heading that was read for each role.
    columns: dict[str, str] = field(default_factory=dict)
    #: For each label, the row on which it first stands, or that place in words.
    rows: Sequence[int | str] | Indices | None = None
    #: A sentence on why the user may not want the ties read as mutual.
    hint_if_mutual: str = ""
    accounts: list[Account] = field(default_factory=list)
    #: What else is known of each tie. Under "question" stands its place among `questions`.
    beside: dict[Any, NDArray[Any]] = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)
    #: By position, who answered, where some may have named nobody.
    respondents: NDArray[np.bool_] | None = None
    #: For interviews, each name given as its respondent, the person named and the question.
    answers: Iterable[tuple[str, str, str]] | None = None

    def take(self, rows: NDArray[Any]) -> None:
        """Keep these ties, given as a mask or as positions. Their people all stay."""
        if rows.dtype == np.bool_ and rows.all():
            return
        self.sources, self.targets = self.sources[rows], self.targets[rows]
        self.weights = None if self.weights is None else self.weights[rows]
        self.mutual = None if self.mutual is None else self.mutual[rows]
        self.beside = {key: values[rows] for key, values in self.beside.items()}

    def relabel(self, labels: list[str]) -> None:
        """Give each person a new label. Those who then share one become one."""
        if len(set(labels)) < len(labels):
            number: dict[str, int] = {}
            place = np.array([number.setdefault(text, len(number)) for text in labels], np.int32)
            if self.rows is not None:
                firsts = np.unique(place, return_index=True)[1]
                self.rows = [self.rows[at] for at in firsts.tolist()]
            if self.respondents is not None:
                self.respondents = np.bincount(place, self.respondents) > 0
            self.sources, self.targets, labels = place[self.sources], place[self.targets], [*number]
        self.labels = labels

    def answered(self) -> NDArray[np.bool_]:
        """By position, who is a respondent or a source."""
        if self.respondents is not None:
            return self.respondents
        return np.bincount(self.sources, minlength=len(self.labels)) > 0

    def askers(self) -> list[tuple[int, str]]:
        """The position and the label of each of those."""
        found = np.flatnonzero(self.answered()).tolist()
        return [(at, self.labels[at]) for at in found if self.labels[at]]

    def named(self) -> list[tuple[str, str, str]]:
        """Each tie as its source, its target and its question."""
        if self.answers is not None:
            return list(self.answers)
        asked = self.beside.get("question", np.zeros(len(self.sources), np.int32)).tolist()
        labels, questions = self.labels, self.questions or [""]
        ends = zip(self.sources.tolist(), self.targets.tolist(), asked, strict=True)
        return [(labels[source], labels[target], questions[at]) for source, target, at in ends]

    def place(self, position: int) -> str:
        """Where in the file the label at `position` first stands."""
        if self.rows is None or position >= len(self.rows):
            return self.name
        row = self.rows[position]
        return (
            row
            if isinstance(row, str)
            else gettext("%(file)s, row %(row)s") % {"file": self.name, "row": row}
        )

    def mutual_if_symmetric(self) -> Self:
        """For a matrix, which has no other way to say that ties run both ways."""
        if self.directed is not False and self._is_symmetric():
            self.take(self.sources <= self.targets)
            self.directed, self.mutual = False, None
        return self

    def _is_symmetric(self) -> bool:
        n = np.int64(len(self.labels))
        forth, back = self.sources * n + self.targets, self.targets * n + self.sources
        there, here = np.argsort(forth), np.argsort(back)
        return np.array_equal(forth[there], back[here]) and (
            self.weights is None or np.array_equal(self.weights[there], self.weights[here])
        )


def build_network(ties: Ties, directed: bool | None, reverse: bool) -> Network:
    """The network, with people in the order of their ids, so that row order changes nothing."""
    size_limits.check(ties.name, len(ties.labels), size_limits.PEOPLE, gettext_noop("people"))
    size_limits.check(ties.name, len(ties.sources), size_limits.TIES, gettext_noop("ties"))
    labels, place = _in_order(ties.labels)
    if not labels:
        raise InputError(gettext("%(file)s holds no people and no ties.") % {"file": ties.name})
    _warn_of_odd_ids(ties)
    if directed is None and ties.hint_if_mutual:
        ties.warnings.append(
            Advice(
                f"{ties.name}: {ties.hint_if_mutual}",
                Choice(gettext("Or read them as running one way"), directed=True),
            )
        )
    directed = bool(ties.directed) if directed is None else directed
    if reverse and not directed:
        raise Unclear(
            gettext(
                "%(file)s: ties are read as mutual, so there is nothing to turn round (--reverse)."
            )
            % {"file": ties.name},
            Choice(gettext("Read them as running one way"), directed=True),
        )
    sources, targets, weights = place[ties.sources], place[ties.targets], ties.weights
    # At ten million ties there is no room for both numberings while the network is built.
    ties.sources, ties.targets, ties.labels, ties.rows = sources, targets, labels, None
    ties.beside = {}
    if directed and (ties.mutual is not None or ties.directed is False):
        both = slice(None) if ties.mutual is None else ties.mutual
        sources, targets = np.r_[sources, targets[both]], np.r_[targets, sources[both]]
        weights = None if weights is None else np.r_[weights, weights[both]]
    if reverse:
        sources, targets = targets, sources
    network = Network.from_indices(labels, sources, targets, directed=directed, weights=weights)
    loops = np.flatnonzero(sources == targets)
    merged = len(sources) - loops.size - network.tie_count
    _warn_of_dropped(ties, [labels[at] for at in sources[loops[:1]]], loops.size, merged, directed)
    if directed and ties.nominations and not reverse:
        ties.warnings.append(
            Advice(
                gettext("%(file)s: each respondent is read as influencing the people they named.")
                % {"file": ties.name},
                Choice(
                    gettext("If they named those who influence them, turn the ties round"),
                    reverse=True,
                ),
            )
        )
    return network


def _warn_of_dropped(ties: Ties, first: list[str], loops: int, merged: int, directed: bool) -> None:
    if loops:
        text = ngettext(
            "%(file)s: left out %(count)s tie from a person to themself, such as “%(id)s”.",
            "%(file)s: left out %(count)s ties from a person to themself, such as “%(id)s”.",
            loops,
        )
        ties.warnings.append(text % {"file": ties.name, "count": grouped(loops), "id": first[0]})
    if not merged:
        return
    if directed:
        text = ngettext(
            "%(file)s: merged %(count)s tie listed again.",
            "%(file)s: merged %(count)s ties listed again.",
            merged,
        )
    else:
        text = ngettext(
            "%(file)s: merged %(count)s tie listed again or the other way round, as ties are read "
            "as mutual.",
            "%(file)s: merged %(count)s ties listed again or the other way round, as ties are read "
            "as mutual.",
            merged,
        )
    ties.warnings.append(text % {"file": ties.name, "count": grouped(merged)})


def _in_order(labels: list[str]) -> tuple[list[str], Indices]:
    """The distinct labels, shorter ones first so that 9 precedes 10, and each label's place."""
    lengths = np.fromiter(map(len, labels), np.int32, len(labels))
    texts = np.array(labels, np.dtypes.StringDType())
    order = np.argsort(texts, kind="stable")
    order = order[np.argsort(lengths[order].astype(np.uint8), kind="stable")]
    texts = texts[order]
    is_new = np.r_[True, texts[1:] != texts[:-1]][: len(texts)] & (lengths[order] > 0)
    place = np.empty(len(labels), np.int32)
    place[order] = np.cumsum(is_new) - 1
    return texts[is_new].tolist(), place


def _warn_of_odd_ids(ties: Ties) -> None:
    """A few words among numbers are more often codes for "missing" than people."""
    if ties.layout != gettext_noop("edge list") and not ties.nominations:
        return
    if sum(map(str.isdecimal, ties.labels)) < 0.75 * len(ties.labels):
        return
    odd = [x for x in ties.labels if x and not (x.isdecimal() and x.isascii())]
    if 0 < len(odd) <= min(10, len(ties.labels) / 4):
        ties.warnings.append(
            gettext(
                "%(place)s: most ids are plain numbers, but these were read as people too: "
                "%(ids)s. If they are not, list them as nobody (--nobody)."
            )
            % {"place": ties.place(ties.labels.index(odd[0])), "ids": listed(odd)}
        )
