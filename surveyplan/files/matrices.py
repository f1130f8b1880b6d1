"""An adjacency matrix: a row and a column for each person."""

import numpy as np

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files.accounts import MATRIX
from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.cells import clean, is_number, is_total, read_ids, read_numbers
from surveyplan.files.codes import given_codes
from surveyplan.files.columns import headings_in
from surveyplan.files.evidence import is_yes_or_no
from surveyplan.files.graphs.listing import refuse_named_weight
from surveyplan.files.sources import listed
from surveyplan.files.spelling import bare, respelling
from surveyplan.files.tables import Table, repeated
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext, grouped

_YES, _NO = {"x", "true", "yes"}, {"", "-", "false", "no"}
_ZEROS = {"", "0", "0.0", "NA"}
_MISSING_CODES = {9, 10, 99, 999, 9999}


def looks_like_matrix(table: Table) -> bool:
    if len(table.filled) < 3 or len(table.sample) < 2:
        return False
    first, *rest = table.filled
    cells = [row[column].lower() for row in table.sample[:20] for column in rest]
    values = sum(is_number(cell) or cell in _YES | _NO | {"na"} for cell in cells) / len(cells)
    down = [row[first] for row in table.sample]
    across = {bare(table.headings[column]) for column in rest}
    if table.row_names and not _is_numbered_matrix(table, rest):
        return False
    # A few bad cells get a better message from the matrix's reader than from any other.
    if (
        table.has_header
        and values > 0.5
        and len(across.intersection(map(bare, down))) * 2 > len(down)
    ):
        return True
    if values < 1:
        return False
    if table.has_header:
        has_corner = not table.headings[first] and headings_in(table.headings) < 2
        return has_corner or (_is_square(table, 0) and all(map(is_number, down)))
    return _is_square(table, 0) or _is_square(table, 1)


def _is_numbered_matrix(table: Table, columns: list[int]) -> bool:
    """R and pandas number the rows of an edge list as they do those of a matrix."""
    cells = {row[column] for row in table.sample for column in columns}
    diagonal = {row[column] for row, column in zip(table.sample, columns, strict=False)}
    is_square = len(table.sample) == len(columns) or (
        table.has_more and len(columns) > len(table.sample)
    )
    return cells <= _ZEROS | {"1", "1.0"} or (
        is_square and (diagonal <= _ZEROS or len(columns) > 3)
    )


def _is_square(table: Table, top: int) -> bool:
    """Whether the rows from `top` on are a matrix with no labels at their side."""
    rows, width = table.sample[top:], len(table.filled)
    if len(rows) != width and not (table.has_more and width > len(rows)):
        return False
    diagonal = {row[column] for row, column in zip(rows, table.filled, strict=False)}
    cells = {row[column] for row in rows for column in table.filled}
    # Three weighted ties are square too, but seldom have only zeros on the diagonal.
    return cells <= {"0", "1", "0.0", "1.0"} or all(
        is_number(cell) and not float(cell.replace(",", ".")) for cell in diagonal
    )


def read_matrix(table: Table, weight: str | None, key: list[str] | None = None) -> Ties:
    """`key` has the people of a matrix that only numbers them, from a file of their own."""
    table.options.refuse(table.name, gettext_noop("a matrix"), "relation", "local_ids")
    refuse_named_weight(table.name, weight)
    numbers_on_top = not table.has_header and not _is_square(table, 0) and _is_square(table, 1)
    headings = table.sample[0] if numbers_on_top else table.headings
    first = table.filled[0]
    has_side = table.has_header and not (headings[first] and _is_square(table, 0))
    columns = table.filled[has_side:]
    if not (columns and table.sample):
        raise InputError(
            gettext("%(file)s is no matrix: it needs a row and a column for each person.")
            % {"file": table.name}
        )
    table.use("id", first)
    table.use(MATRIX, *columns)
    side: list[str] = []
    row_numbers: list[int] = []
    found = []
    for block in table.blocks():
        cells = np.array([list(block.columns[column]) for column in columns], dtype=object).T
        filled = (cells != "").any(axis=1) | (
            np.array(list(block.columns[first]), dtype=object) != ""
        )
        if numbers_on_top and filled.any():
            filled[np.argmax(filled)], numbers_on_top = False, False
        if (
            has_side
            and is_total(clean(block.columns[first][-1]))
            and len(side) + filled.sum() > len(columns)
        ):
            table.warnings.append(
                gettext("%(file)s, row %(row)s: left out, as a total.")
                % {"file": table.name, "row": block.numbers[-1]}
            )
            filled[-1] = False
        kept = np.flatnonzero(filled).tolist()
        down, across = np.nonzero((cells[kept] != "0") & (cells[kept] != ""))
        rows = [block.numbers[position] for position in kept]
        values = _values(table, list(cells[kept][down, across]), [rows[i] for i in down])
        found.append((down + len(side), across, values))
        side += [block.columns[first][position] for position in kept]
        row_numbers += rows
    if len(side) != len(columns):
        answers = Choice(
            gettext("If only some people answered, read each row as a respondent"),
            columns={"id": table.pointer(first), "contacts": "*"},
        )
        is_partial = has_side and set(map(clean, side)) < set(headings)
        raise Unclear(
            gettext(
                "%(file)s: a matrix has a row and a column for each person, and this has %(rows)s "
                "rows and %(columns)s columns. Complete it, or name the layout (--layout)."
            )
            % {"file": table.name, "rows": grouped(len(side)), "columns": grouped(len(columns))}
            + (" " + gettext("Ties between people and groups cannot be read.")) * (not is_partial),
            *[answers] * (is_partial and is_yes_or_no(r[i] for r in table.sample for i in columns)),
        )
    across_top = [headings[column] for column in columns]
    labels = _labels(table, across_top, is_keyed=key is not None)
    sources, targets, values = (np.concatenate(part) for part in zip(*found, strict=True))
    if has_side:
        sources = _places(table, side, row_numbers, labels)[sources]
    if key is not None:
        labels = _with_key(table, labels, key, is_labelled=any(across_top))
    _warn_of_codes(table, values)
    tied = values != 0
    ends = sources[tied].astype(np.int32), targets[tied].astype(np.int32)
    ties = Ties(
        table.name,
        gettext_noop("adjacency matrix"),
        labels,
        *ends,
        values[tied] if weight else None,
    )
    ties.warnings = table.warnings
    if ties.mutual_if_symmetric().directed is not False:
        ties.hint_if_mutual = gettext("the matrix is not symmetric, but ties are read as mutual.")
    return ties


def _values(table: Table, cells: list[str], rows: list[int]) -> np.ndarray:
    words = [clean(cell).lower() for cell in cells]
    no = _NO | set(map(str.lower, given_codes(table.options) or ()))
    words = ["0" if word in no else "1" if word in _YES else word for word in words]
    if "na" in words:
        note = gettext("%(file)s: cells with NA were read as no tie.") % {"file": table.name}
        table.warnings += [note] * (note not in table.warnings)
        words = ["0" if word == "na" else word for word in words]
    values = read_numbers(words, lambda at, message: table.error(rows[at], message), blank=0)
    if (below := np.flatnonzero(values < 0)).size:
        raise Unclear(
            gettext("%(file)s, row %(row)s: “%(value)s” is below 0.")
            % {"file": table.name, "row": rows[below[0]], "value": words[below[0]]},
            Choice(
                gettext("Read such cells as no tie"),
                nobody=",".join(dict.fromkeys(words[at] for at in below)),
            ),
        )
    return values


def _warn_of_codes(table: Table, values: np.ndarray) -> None:
    others = set(np.unique(values).tolist()) - {0, 1}
    # RSiena has 10 and 11 for ties that cannot and must exist.
    others -= {11} if others & _MISSING_CODES else set()
    if others and others <= _MISSING_CODES and table.options.nobody is None:
        codes = ",".join(f"{code:g}" for code in sorted(others))
        table.warnings.append(
            Advice(
                gettext("%(file)s: among cells of 0 and 1, %(codes)s was read as a tie.")
                % {"file": table.name, "codes": codes},
                Choice(gettext("Or read it as no tie"), nobody=codes),
            )
        )


def _with_key(table: Table, labels: list[str], key: list[str], *, is_labelled: bool) -> list[str]:
    """The labels, or the key's people in their place where the labels only count the columns."""
    numbers = [label.lstrip("VX") for label in labels]
    counts = ([str(first + n) for n in range(len(labels))] for first in (0, 1))
    if is_labelled and (set(labels) <= set(key) or numbers not in counts):
        return labels
    if len(key) != len(labels):
        raise InputError(
            gettext(
                "%(file)s has %(count)s rows, and the list of people beside it has "
                "%(other_count)s. They must be the same people, in the same order."
            )
            % {"file": table.name, "count": grouped(len(labels)), "other_count": grouped(len(key))}
        )
    return list(key)


def _labels(table: Table, headings: list[str], *, is_keyed: bool) -> list[str]:
    if not any(headings):
        if not is_keyed:
            table.warnings.append(
                gettext(
                    "%(file)s names nobody, so people are numbered from 1, by row. If a "
                    "key file lists them, give it too, or zip the two."
                )
                % {"file": table.name}
            )
        return [str(number + 1) for number in range(len(headings))]

    def blame(position: int, message: str) -> InputError:
        return InputError(
            gettext("%(file)s, the heading of person %(number)s: %(problem)s")
            % {"file": table.name, "number": position + 1, "problem": message}
        )

    labels = read_ids(headings, blame, keep=table.options.keep_ids)
    if "" in labels:
        raise blame(labels.index(""), gettext("it is empty. Fill it in."))
    if twice := repeated(labels):
        raise blame(
            twice[1],
            gettext("“%(label)s” is repeated. Give each person one column.")
            % {"label": labels[twice[1]]},
        )
    return labels


def _places(table: Table, side: list[str], rows: list[int], labels: list[str]) -> np.ndarray:
    """Each row's person, since rows need not be in the order of the columns."""
    ids = read_ids(side, lambda at, text: table.error(rows[at], text), keep=table.options.keep_ids)
    if labels in ([f"X{text}" for text in ids], [f"V{text}" for text in ids]):
        # R puts a letter before a heading that starts with a digit.
        labels[:] = ids
    # It also turns a heading's spaces and hyphens into full stops.
    usual = respelling(labels, ids)
    labels[:] = [usual[x] if usual.get(x) in ids else x for x in labels] if usual else labels
    place = {label: position for position, label in enumerate(labels)}
    for position, text in enumerate(ids):
        if text not in place:
            raise table.error(
                rows[position],
                gettext("“%(text)s” has a row but no column among %(names)s. Correct one of them.")
                % {"text": text, "names": listed(labels)},
            )
    if twice := repeated(ids):
        raise table.error(
            rows[twice[1]], gettext("“%(id)s” has two rows. Remove one.") % {"id": ids[twice[1]]}
        )
    return np.array([place[text] for text in ids])
