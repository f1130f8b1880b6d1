"""The two columns of people in an edge list: ids, lists of them, and codes for nobody."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from surveyplan.files import size_limits
from surveyplan.files.advice import Advice, Choice
from surveyplan.files.cells import clean, not_an_id, read_ids
from surveyplan.files.codes import Named, given_codes, labelled_codes, possible_codes
from surveyplan.files.columns import synonyms
from surveyplan.files.evidence import KnownIds
from surveyplan.files.grids import Block
from surveyplan.files.sources import listed
from surveyplan.files.spans import Spans, side_by_side
from surveyplan.files.tables import Table, repeated
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

_RECRUITER = re.compile(
    r"\w*(?:recruiter|referrer|(?:recruited|referred|invited)by|inviter)\w{0,6}"
)
_LIST = re.compile(r"^[^\n;|,]*+[;|,].*|^\d+(?: \d+)+$|^\[.*\]$", re.MULTILINE)


def is_recruiter(table: Table, column: int | None) -> bool:
    return column is not None and bool(_RECRUITER.fullmatch(table.keys[column]))


def is_referral(table: Table, ends: tuple[int, int]) -> bool:
    """Whether each row is a person with whoever brought them in, if anyone did."""
    is_own_id = any(table.keys[ends[1]] in group for group in synonyms("id")[:2])
    # Under other headings, the user's choice and a row for each person say the same.
    people = [row[ends[1]] for row in table.sample]
    is_chosen = table.options.columns.keys() >= {"source", "target"} and ends[0] > ends[1]
    return is_own_id or is_recruiter(table, ends[0]) or (is_chosen and not repeated(people))


def cells_of(table: Table, block: Block, ends: tuple[int, int]) -> Spans:
    """The two people of each row, one after the other."""
    columns: list[Sequence[str]] = [
        table.labelled(end, block.columns[end]) if end in table.encoded else block.columns[end]
        for end in ends
    ]
    cells = side_by_side(*columns)
    # UTF-8 takes up to four bytes a character.
    if (long := np.flatnonzero(cells.ends - cells.starts > 4 * size_limits.ID_CHARACTERS)).size:
        raise table.error(block.numbers[long[0] // 2], not_an_id(cells[long[0]]))
    return cells


def is_blank(ties: Ties) -> NDArray[np.bool_]:
    """By position, the labels that are nobody."""
    if "" not in ties.labels:
        return np.zeros(len(ties.labels), np.bool_)
    return np.array([not label for label in ties.labels])


def read_people(table: Table, ties: Ties) -> None:
    """Turn the cells that `ties` has as its labels into ids."""
    if not table.options.keep_ids and not "".join(ties.labels).isalnum():
        _split_lists(ties)
    rows = np.asarray(ties.rows)
    ids = read_ids(
        ties.labels,
        lambda position, message: table.error(rows[position], message),
        keep=table.options.keep_ids,
    )
    if ids != ties.labels:
        ties.relabel(ids)


def _split_lists(ties: Ties) -> None:
    """A target such as B;C is two ties."""
    cells = {found[0] for found in _LIST.finditer("\n".join(ties.labels))}
    if not cells:
        return
    known = KnownIds(map(clean, map(ties.labels.__getitem__, np.unique(ties.sources).tolist())))
    lists = {
        position: parts
        for position, cell in enumerate(ties.labels)
        if cell in cells and (parts := known.parts(clean(cell))) != [clean(cell)]
    }
    if not lists:
        return
    ties.warnings.append(
        Advice(
            gettext("%(place)s: cells such as “%(value)s” were read as several people.")
            % {"place": ties.place(min(lists)), "value": ties.labels[min(lists)]},
            Choice(gettext("Or read each cell as one id"), keep_ids=True),
        )
    )
    sizes, starts = np.ones(len(ties.labels), np.int32), np.arange(len(ties.labels))
    rows = np.asarray(ties.rows).tolist()
    for position, parts in lists.items():
        sizes[position], starts[position] = len(parts), len(ties.labels)
        ties.labels[position] = ""
        ties.labels += parts
        rows += [rows[position]] * len(parts)
    repeats = sizes[ties.targets]
    ties.take(np.repeat(np.arange(len(repeats)), repeats))
    within = np.arange(len(ties.targets)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    ties.targets, ties.rows = (starts[ties.targets] + within).astype(np.int32), np.array(rows)
    ties.relabel(ties.labels)


def drop_codes(table: Table, ties: Ties, ends: tuple[int, int]) -> None:
    """Blank the labels that stand for nobody."""
    codes = given_codes(table.options)
    if codes is None:
        codes = _codes_among(table, ties, ends)
    if codes:
        ties.labels = ["" if label in codes else label for label in ties.labels]


def _codes_among(table: Table, ties: Ties, ends: tuple[int, int]) -> set[str]:
    referral = is_referral(table, ends)
    own, named = (ties.targets, ties.sources) if referral else (ties.sources, ties.targets)
    labelled = labelled_codes(table.value_labels.get(ends[not referral], {}))
    possible = {*possible_codes(ties.labels), *labelled}
    possible |= {"seed", "Seed", "SEED"} if referral else set()
    answers = np.bincount(own, minlength=len(ties.labels))
    places = {x: at for at, x in enumerate(ties.labels) if x in possible and not answers[at]}
    if not places:
        return set()
    times = np.bincount(named, minlength=len(ties.labels))
    counts = {code: int(times[position]) for code, position in places.items()}
    if referral:
        # Every recruiter has a row of their own, so these are nobody.
        return set(counts) - set(table.options.roster_ids)
    times[list(places.values())] = 0
    # Those who give a code for “nobody” name no one else.
    is_alone = {code: (answers[own[named == at]] == 1).all() for code, at in places.items()}
    certain = labelled & counts.keys()
    if ties.nominations:
        if counts.get("0", 0) > 1 and is_alone["0"] and "0" not in table.options.roster_ids:
            certain.add("0")
            ties.warnings.append(gettext("%(file)s: read as nobody: 0.") % {"file": table.name})
        return Named(table.name, counts, ties.labels, times.max(), (), certain).nobody(
            table.options, ties.warnings
        )
    # In a list of ties, someone need never come first, and may be called NA.
    often = {code: count for code, count in counts.items() if count > 1 or not code.isalnum()}
    codes = Named(table.name, often, ties.labels, len(named), (), certain).nobody(
        table.options, ties.warnings
    )
    every = Named(table.name, counts, ties.labels, 0)
    doubtful = [
        code
        for code in often.keys() - codes - set(table.options.roster_ids)
        if is_alone[code]
        and 1 < often[code] < np.count_nonzero(answers)
        and not every.is_among_ids(code)
    ]
    doubtful += [
        x
        for x in counts
        if x[2:] and counts[x] == 1 and every.is_far(x) and x not in table.options.roster_ids
    ]
    if doubtful and not table.options.keep_ids:
        ties.warnings.append(
            Advice(
                gettext("%(file)s: read as a person: %(names)s, though it looks like a code.")
                % {"file": table.name, "names": listed(sorted(doubtful))},
                Choice(
                    gettext("Or read it as nobody"), nobody=",".join(sorted({*codes, *doubtful}))
                ),
            )
        )
    return codes
