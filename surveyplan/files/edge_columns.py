"""An edge list's other columns: each row's site and question, and whether it is a tie at all."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.wording import gettext_noop
from surveyplan.files import dyads, size_limits
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import clean
from surveyplan.files.columns import synonyms
from surveyplan.files.edge_people import is_blank
from surveyplan.files.evidence import KnownIds, is_hostile, is_yes_or_no
from surveyplan.files.grids import Block
from surveyplan.files.left_out import warn_of_people
from surveyplan.files.numbering import Numbering
from surveyplan.files.relations import choose_relations
from surveyplan.files.sites import (
    block_column,
    group_column,
    in_site,
    named_site_column,
    site_column,
    tidy_sites,
)
from surveyplan.files.sources import listed
from surveyplan.files.spans import Spans
from surveyplan.files.spelling import bare_all
from surveyplan.files.tables import Table, repeated
from surveyplan.files.ties import Indices, Ties
from surveyplan.files.translation import gettext


class _Categories:
    """A column of a few texts, as a number for each row."""

    def __init__(self, table: Table, column: int) -> None:
        self.table, self.column = table, column
        self._numbering = Numbering()
        self.numbers: list[Indices] = []

    def add(self, block: Block) -> None:
        cells = block.columns[self.column]
        spans = cells if isinstance(cells, Spans) else Spans.of(cells)
        longest = int((spans.ends - spans.starts).max(initial=0))
        size_limits.check(
            self.table.name, longest, 2000, gettext_noop("bytes in a site or a question")
        )
        self.numbers.append(self._numbering.add(spans)[0])

    def texts(self) -> list[str]:
        texts = self._numbering.texts(np.arange(len(self._numbering)))
        return self.table.labelled(self.column, list(map(clean, texts)))


class OtherColumns:
    """Gathers them block by block, since any row may be the first that says “no tie”."""

    def __init__(self, table: Table) -> None:
        self.table = table
        site = site_column(table) if table.options.local_ids else group_column(table)
        if "site" in table.options.columns or table.options.local_ids:
            table.use("site", site)
        table.use("question", question := self._question_column(site))
        table.use("site", theirs := named_site_column(table) if table.options.local_ids else None)
        self.is_site_guessed = site is None and "site" not in table.options.columns
        if self.is_site_guessed and table.options.local_ids is None:
            site = block_column(table, min(table.uses))
        self.kinds = {
            role: _Categories(table, column)
            for role, column in (("site", site), ("their site", theirs), ("question", question))
            if column is not None
        }
        self.signs: dict[int, list[NDArray[np.int8]]] = {
            column: []
            for column in dyads.possible_columns(table, None if self.is_site_guessed else site)
        }

    def _question_column(self, site: int | None) -> int | None:
        table = self.table
        taken = [*table.uses, site]
        column = table.role("question", taken)
        if "question" in table.options.columns:
            return column
        is_remark = column is not None and any(len(row[column]) > 200 for row in table.sample)
        if column is not None and (table.options.relation or not is_remark):
            return column
        wanted = {part.strip().casefold() for part in (table.options.relation or "").split(",")}
        wanted.discard("")
        for column in (column for column in table.unread() if column not in taken):
            texts = set(table.labelled(column, [row[column] for row in table.sample]))
            is_kinds = table.keys[column] in ("type", "kind", "label", "tie")
            is_kinds = is_kinds and not is_yes_or_no(texts) and any(map(str.isalpha, texts))
            is_few = len(texts) <= 20 and max(map(len, texts), default=0) <= 30
            if not wanted.isdisjoint(map(str.casefold, texts)) or (
                is_few and (is_kinds or any(_is_dislike(text) for text in texts))
            ):
                return column
        return None

    def add(self, block: Block) -> None:
        for kinds in self.kinds.values():
            kinds.add(block)
        for column, signs in self.signs.items():
            signs.append(dyads.signs_of(self.table, column, block.columns[column]))

    def by_row(self) -> dict[Any, NDArray[Any]]:
        kinds = {role: np.concatenate(kinds.numbers) for role, kinds in self.kinds.items()}
        return {**kinds, **{column: np.concatenate(s) for column, s in self.signs.items()}}

    def join_sites(self, ties: Ties) -> None:
        """Put each id with its site, or ask whether to, where ids turn up in several sites."""
        if "site" not in self.kinds:
            return
        table, column = self.table, self.kinds["site"].column
        texts = self.kinds["site"].texts()
        first_other = len(texts)
        texts += self.kinds["their site"].texts() if "their site" in self.kinds else []
        if table.options.local_ids:
            texts = tidy_sites(table, texts)
        else:
            texts = bare_all([text.replace("\n", " ") for text in texts])
        names, number = np.unique(texts, return_inverse=True)
        sites = number[ties.beside.pop("site")].astype(np.int64)
        count = len(ties.labels)
        if table.options.local_ids:
            theirs = sites
            if "their site" in self.kinds:
                theirs = number[first_other + ties.beside.pop("their site")].astype(np.int64)
                theirs = np.where(names[theirs] == "", sites, theirs)
            ends = np.r_[sites * count + ties.sources, theirs * count + ties.targets]
            pairs, first, place = np.unique(ends, return_index=True, return_inverse=True)
            ties.rows = ties.beside["row"][first % len(sites)]
            people = [(str(names[p // count]), ties.labels[p % count]) for p in pairs.tolist()]
            for position, (site, label) in enumerate(people):
                if label and not site:
                    raise table.error(
                        ties.rows[position], gettext("the site is empty. Fill it in.")
                    )
            ties.sources, ties.targets = place.astype(np.int32).reshape(2, -1)
            ties.relabel([label and in_site(site, label) for site, label in people])
        elif table.options.local_ids is None and _start_again(ties, sites, names != ""):
            text = gettext("%(file)s: the same ids stand under more than one “%(column)s”.") % {
                "file": table.name,
                "column": table.header[column],
            }
            is_role = any(table.keys[column] in group for group in synonyms("site"))
            apart = Choice(
                gettext("Ids start again in each: keep them apart"),
                local_ids=True,
                **({} if is_role else {"columns": {"site": table.pointer(column)}}),
            )
            if not self.is_site_guessed:
                raise Unclear(
                    text,
                    apart,
                    Choice(gettext("Or take an id for one person everywhere"), local_ids=False),
                )
            table.warnings.append(Advice(text, apart))

    def warn_of_ids(self, ids: list[str], ends: tuple[int, int]) -> None:
        table = self.table
        unread = [column for column in table.unread() if column not in self._categories()]
        if unread and table.has_header:
            cells = {i: [row[i] for row in table.sample] for i in (*unread, *ends)}
            own = [cells.pop(end) for end in ends]
            warn_of_people(table, cells, KnownIds(ids), own, [ends[1]], ends[0])

    def _categories(self) -> Iterable[int]:
        return [kinds.column for kinds in self.kinds.values()]

    def keep_ties(self, ties: Ties) -> None:
        """Keep the rows that are ties, of the relations wanted."""
        table = self.table
        signs = {column: ties.beside.pop(column) for column in self.signs}
        if "question" in self.kinds:
            ties.questions = self.kinds["question"].texts()
        dyads.keep_ties(table, ties, signs)
        if "question" in self.kinds:
            found = [
                ties.questions[at] for at in np.flatnonzero(np.bincount(ties.beside["question"]))
            ]
            chosen = set(choose_relations(table.name, sorted(set(found)), table.options, None))
            is_chosen = np.array([question in chosen for question in ties.questions])
            ties.take(is_chosen[ties.beside["question"]])
        elif not ties.questions:
            table.options.refuse(table.name, gettext_noop("a list of one kind of tie"), "relation")
        if (unread := table.unread()) and not table.has_header:
            left_out = listed(table.header[column] for column in unread)
            table.warnings.append(
                Advice(
                    gettext("%(file)s: left out %(left_out)s.")
                    % {"file": table.name, "left_out": left_out},
                    *as_wide(table),
                )
            )


def as_wide(table: Table) -> list[Choice]:
    """For a table with no header, in which each row could be one respondent's."""
    firsts = [row[table.filled[0]] for row in table.sample]
    if table.has_header or repeated(firsts):
        return []
    return [Choice(gettext("Or read each row as a respondent and those they named"), layout="wide")]


def _is_dislike(text: str) -> bool:
    """Under a heading that says nothing, “none” or “no” could answer any question."""
    return (
        is_hostile(text)
        and not is_yes_or_no([text])
        and text.lower() not in ("none", "unknown", "never")
    )


def _start_again(ties: Ties, sites: NDArray[np.int64], is_site: NDArray[np.bool_]) -> bool:
    """Whether more people stand in several sites than ties between sites would explain."""
    is_person, rows = ~is_blank(ties), is_site[sites]

    def is_common(share: float, *ends: Indices) -> bool:
        last, is_in_several = np.full(len(is_person), -1), np.zeros_like(is_person)
        for people in ends:
            last[people[rows]] = sites[rows]
        for people in ends:
            is_in_several[people[rows & (last[people] != sites)]] = True
        seen = np.count_nonzero(is_person & (last >= 0))
        return bool(np.count_nonzero(is_person & is_in_several) >= max(1, share * seen))

    return is_common(0.2, ties.sources) or is_common(0.6, ties.sources, ties.targets)
