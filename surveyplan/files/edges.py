"""An edge list: one row a tie."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from surveyplan.files import size_limits
from surveyplan.files.cells import clean, is_number, is_total, not_an_id, read_ids, read_numbers
from surveyplan.files.columns import fold
from surveyplan.files.grids import Block
from surveyplan.files.numbering import Numbering
from surveyplan.files.rosters import in_site
from surveyplan.files.sources import listed
from surveyplan.files.spans import side_by_side
from surveyplan.files.tables import Table, UnclearColumn
from surveyplan.files.ties import Indices, Ties

WEIGHT_HEADINGS = ("weight", "weights", "probability", "prob", "p", "strength", "value")
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


def end_columns(table: Table) -> tuple[int, int] | None:
    """The two columns of people, if the header or the user names them."""
    target = table.role("target")
    source = table.role("source", [target])
    if source is None and target is not None:
        source = table.role("id", [target])
    return None if source is None or target is None else (source, target)


def _ends_by_position(table: Table) -> tuple[int, int]:
    if len(table.filled) < 2:
        raise InputError(
            f"{table.name} has one column, and a tie needs two people. If it lists people, read "
            "it as a roster (--roster); otherwise name its delimiter (--delimiter)."
        )
    chosen = [table.role(role) for role in ("source", "target") if role in table.options.columns]
    source, target = table.filled[:2]
    lengths = {sum(map(bool, row)) for row in table.sample}
    is_unclear = (
        len(table.filled) > 3 or table.known_as("name") is not None
        if table.has_header
        else len(table.filled) > 4 or (len(table.filled) > 3 and len(lengths) > 1)
    )
    if chosen or (is_unclear and not table.options.layout):
        raise UnclearColumn(
            f"{table.name}: it is not clear which columns hold the two people of a tie. Its "
            f"columns are: {listed(table.header)}. Head them “source” and “target”, or choose "
            "them (--column source=HEADING --column target=HEADING). If a row lists several "
            "people named, say so (--layout wide)."
        )
    first = table.sample[0] if table.sample else table.header
    if table.has_header:
        table.warnings.append(
            f"{table.name}: took “{table.header[source]}” and “{table.header[target]}” as the "
            "headings of source and target. If they are people, say so (--no-header)."
        )
    elif table.options.header is None and not is_number(first[source]):
        table.warnings.append(
            f"{table.name} seems to have no header, so “{first[source]}” and “{first[target]}” "
            "are people. If they are headings, say so (--header)."
        )
    return source, target


def _weight_column(table: Table, weight: str, ends: tuple[int, int]) -> int:
    others = [column for column in table.filled if column not in ends]
    if fold(weight) in ("weight", "weights") and table.find(weight) is None:
        found = table.find(*WEIGHT_HEADINGS) if table.has_header else next(iter(others), None)
        if found is not None:
            return found
    return table.column(weight)


def read_edges(table: Table, weight: str | None) -> Ties:
    ends = end_columns(table) or _ends_by_position(table)
    if ends[0] == ends[1]:
        raise UnclearColumn(f"{table.name}: source and target must be two different columns.")
    weight_column = _weight_column(table, weight, ends) if weight else None
    kind_column = _direction_column(table)
    _warn_of_unread(table, ends, weight_column)
    site_column = _site_column(table)
    people = Numbering()
    pairs, weights, arrows, first_rows = [], [], [], []
    for block in table.blocks():
        cells = side_by_side(*(_people(block, end, site_column) for end in ends))
        rows = _as_array(block.numbers)
        # UTF-8 takes up to four bytes a character.
        if (long := np.flatnonzero(cells.ends - cells.starts > 4 * size_limits.ID_CHARACTERS)).size:
            raise table.error(rows[long[0] // 2], not_an_id(cells[long[0]]))
        numbers, new = people.add(cells)
        size_limits.check(table.name, len(people), size_limits.PEOPLE, "people")
        first_rows.append(rows[new // 2])
        pairs.append((numbers, block.numbers if isinstance(block.numbers, range) else rows))
        if weight_column is not None:
            blame = table.blame(weight_column, block.numbers)
            weights.append(read_numbers(block.columns[weight_column], blame, blank=np.nan))
        if kind_column is not None:
            arrows.append(_arrows(table, block, kind_column))
    if not pairs:
        raise InputError(f"{table.name} has a header and no ties below it.")
    # In the order of the file, so that a message names the first fault.
    rows_of = np.concatenate(first_rows)
    order = np.argsort(rows_of, kind="stable")
    rows_of, place = rows_of[order], np.argsort(order).astype(np.int32)
    labels = read_ids(
        people.texts(order),
        lambda position, message: table.error(rows_of[position], message),
        keep=table.options.keep_ids,
    )
    ends_of = np.concatenate([place[numbers] for numbers, _ in pairs]).reshape(-1, 2)
    row_runs = [rows for _, rows in pairs]
    del pairs
    ties = Ties(table.name, "edge list", labels, ends_of[:, 0], ends_of[:, 1], rows=rows_of)
    ties.warnings = table.warnings
    ties.columns = {"source": table.header[ends[0]], "target": table.header[ends[1]]}
    ties.nominations = fold(table.header[ends[0]]).startswith(("ego", "respondent", "nominator"))
    ties.weights = np.concatenate(weights) if weights else None
    ties.mutual = ~np.concatenate(arrows) if arrows else None
    _drop_empty_rows(table, ties, row_runs)
    _settle_direction(table, ties)
    _warn_of_counts(table, ties)
    return ties


def _warn_of_unread(table: Table, ends: tuple[int, int], weight_column: int | None) -> None:
    unread = [column for column in table.filled if column not in (*ends, weight_column)]
    if unread and not table.has_header:
        table.warnings.append(
            f"{table.name}: left out {listed(table.header[column] for column in unread)}. If a "
            "row lists several people named, say so (--layout wide)."
        )
    column = table.find(*WEIGHT_HEADINGS, "tie", "link")
    if column in unread and any(row[column] in ("0", "0.0") for row in table.sample):
        table.warnings.append(
            f"{table.name}: every row is read as a tie, also where “{table.header[column]}” is 0."
        )


def _as_array(numbers: Sequence[int] | Indices) -> Indices:
    if isinstance(numbers, range):
        return np.arange(numbers.start, numbers.stop, dtype=np.int32)
    return np.asarray(numbers, np.int32)


def _site_column(table: Table) -> int | None:
    if not table.options.local_ids:
        return None
    column = table.role("site")
    if column is None:
        raise UnclearColumn(
            f"{table.name}: ids that start again in each site need a site column. "
            "Choose it (--column site=HEADING)."
        )
    return column


def _people(block: Block, column: int, site_column: int | None) -> Sequence[str]:
    if site_column is None:
        return block.columns[column]
    return [
        in_site(clean(site), clean(cell)) if clean(cell) else ""
        for site, cell in zip(block.columns[site_column], block.columns[column], strict=True)
    ]


def _direction_column(table: Table) -> int | None:
    """Gephi's `Type`. A column of that name may also hold kinds of tie, such as "kin"."""
    column = table.find("type", "direction")
    if column is None or not any(fold(row[column]) in _DIRECTIONS for row in table.sample):
        return None
    return column


def _arrows(table: Table, block: Block, column: int) -> NDArray[np.bool_]:
    cells = block.columns[column]
    meaning = {}
    for cell in dict.fromkeys(cells):
        if fold(cell) and fold(cell) not in _DIRECTIONS:
            raise table.blame(column, block.numbers)(
                cells.index(cell), f"“{cell}” is not a direction. Write Directed or Undirected."
            )
        meaning[cell] = _DIRECTIONS.get(fold(cell), False)
    return np.fromiter(map(meaning.__getitem__, cells), np.bool_)


def _drop_empty_rows(table: Table, ties: Ties, row_runs: Sequence[range | Indices]) -> None:
    """A row with a source alone lists a person without ties; one with a target alone is wrong."""

    def row(position: int) -> int:
        return int(np.concatenate([_as_array(run) for run in row_runs])[position])

    keep = np.ones(len(ties.sources), np.bool_)
    if "" in ties.labels:
        empty = np.array([not label for label in ties.labels])
        no_source, no_target = empty[ties.sources], empty[ties.targets]
        if (wrong := np.flatnonzero(no_source & ~no_target)).size:
            raise table.error(row(wrong[0]), "the source is empty. Fill it in, or remove the row.")
        alone = np.flatnonzero(no_target & ~no_source)
        last = ties.sources[alone[-1]] if alone.size else None
        is_sum = last is not None and is_total(ties.labels[last]) and last not in ties.targets
        if is_sum and np.count_nonzero(ties.sources == last) == 1:
            ties.warnings.append(f"{table.name}, row {row(alone[-1])}: left out, as a total.")
            ties.labels[ties.sources[alone[-1]]], alone = "", alone[:-1]
        if alone.size:
            ties.warnings.append(
                f"{table.name}, row {row(alone[0])}: “{ties.labels[ties.sources[alone[0]]]}” has "
                f"no target, so the row adds a person and no tie. Such rows: {alone.size:,}."
            )
        keep = ~no_target
    if ties.weights is not None and (wrong := np.flatnonzero(keep & ~(ties.weights >= 0))).size:
        raise table.error(
            row(wrong[0]), "the weight is missing or below 0. Correct it, or remove the row."
        )
    if not keep.all():
        ties.sources, ties.targets = ties.sources[keep], ties.targets[keep]
        ties.weights = None if ties.weights is None else ties.weights[keep]
        ties.mutual = None if ties.mutual is None else ties.mutual[keep]


def _warn_of_counts(table: Table, ties: Ties) -> None:
    """Some solvers' files open with the number of people and the number of ties."""
    if table.has_header or table.options.header is not None or len(ties.sources) < 5:
        return
    if ties.labels[ties.targets[0]] == str(len(ties.sources) - 1):
        ties.warnings.append(
            f"{table.name}: the first row was read as a tie. If it counts the people and the "
            "ties, treat it as a header (--header)."
        )


def _settle_direction(table: Table, ties: Ties) -> None:
    if ties.mutual is not None:
        ties.directed = not ties.mutual.all()
    elif any(re.search(r"\bdirected\b", text, re.IGNORECASE) for text in table.comments):
        # SNAP heads some of its mutual networks "Directed graph" too, so this settles nothing.
        ties.hint_if_mutual = "a comment calls the network directed"
