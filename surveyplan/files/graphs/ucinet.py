"""UCINET's DL: a header, perhaps labels, then one or more matrices or lists."""

import re
from collections.abc import Iterator

from solver.wording import gettext_noop
from surveyplan.files.cells import is_number
from surveyplan.files.graphs.listing import Listing, words
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

Lines = list[tuple[int, list[str]]]
#: Line, source, target, value, and which relation, from 0.
Entry = tuple[int, str, str, str, int]

_LABELS = re.compile(r"\b(?:(row|col\w*|level|matrix)\s+)?labels\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"(?:(?:row|col\w*)\s+)?labels\s*[=:]?\s*embedded:?", re.IGNORECASE)
_FORMATS = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "lh": "lowerhalf"}
_MATRICES = ("fullmatrix", "lowerhalf", "upperhalf")


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "UCINET DL", options, weight)
    data = re.search(r"\bdata\s*:", text, re.IGNORECASE)
    if data is None:
        raise listing.error(1, gettext("the line “data:” is missing. Put it above the ties."))
    head, embedded = _EMBEDDED.subn("", text[: data.start()])
    settings, *sections = _LABELS.split(head)
    labels = {
        (kind or "row").lower()[:3]: words(body)
        for kind, body in zip(sections[::2], sections[1::2], strict=True)
    }

    def setting(key: str, default: str = "") -> str:
        found = re.search(rf"\b{key}\s*[= ]\s*(\w+)", settings, re.IGNORECASE)
        return found[1].lower() if found else default

    form = _FORMATS.get(setting("format"), setting("format", "fullmatrix"))
    if form not in (*_MATRICES, "edgelist1", "nodelist1") or setting("nr") != setting("nc"):
        raise listing.error(
            1,
            gettext(
                "only ties among one set of people can be read, not two-mode data: "
                "fullmatrix, edgelist1 or nodelist1."
            ),
        )
    count = listing.count(1, setting("n", setting("nr")), gettext_noop("people"))
    levels = listing.count(1, setting("nm", "1"), gettext_noop("relations"))
    first = text.count("\n", 0, data.end()) + 1
    lines = [(n, words(line)) for n, line in enumerate(text[data.end() :].split("\n"), first)]
    lines = [(number, parts) for number, parts in lines if parts]
    names = labels.get("row") or labels.get("col") or []
    if names and (len(names) != count or labels.get("col", names) != names):
        raise listing.error(
            1,
            gettext("rows and columns need the same %(count)s labels. Correct them.")
            % {"count": count},
        )
    if form in _MATRICES:
        diagonal = setting("diagonal") != "absent"
        names, entries = _matrices(listing, lines, form, count, levels, diagonal, names, embedded)
    else:
        entries = _lists(lines, form)
    by_label = embedded and form not in _MATRICES
    for number, label in enumerate([] if by_label else names or [""] * count, 1):
        listing.person(1, str(number), {"label": label or str(number)})
    relations = labels.get("lev") or labels.get("mat") or []
    for line, source, target, value, level in entries:
        for key in (source, target) if by_label else ():
            if key and not listing.has(key):
                listing.person(line, key, {"label": key})
        if target and listing.number(line, value):
            relation = relations[level] if level < len(relations) else str(level + 1)
            mutual = form.endswith("half")
            listing.tie(
                line, source, target, mutual=mutual, weight=value, relation=relation, sign=value
            )
    for key in names if by_label else ():
        if not listing.has(key):
            listing.person(1, key, {"label": key})
    return listing.ties("label", unnamed_weights=True).mutual_if_symmetric()


def _lists(lines: Lines, form: str) -> Iterator[Entry]:
    level = 0
    for line, (source, *rest) in lines:
        if source == "!":
            level += 1
        elif form == "edgelist1" and rest:
            yield line, source, rest[0], "".join(rest[1:2]) or "1", level
        else:
            for target in rest or [""]:
                yield line, source, target, "1", level


def _matrices(
    listing: Listing,
    lines: Lines,
    form: str,
    count: int,
    levels: int,
    diagonal: bool,
    names: list[str],
    embedded: int,
) -> tuple[list[str], Iterator[Entry]]:
    cells = ((line, cell) for line, parts in lines for cell in parts if cell != "!")

    def take() -> tuple[int, str]:
        if (cell := next(cells, None)) is None:
            last = lines[-1][0] if lines else 1
            raise listing.error(
                last,
                gettext("the matrix is too short for %(count)s people. Complete it.")
                % {"count": count},
            )
        return cell

    if embedded:
        names = [take()[1] for _ in range(count)]

    def entries() -> Iterator[Entry]:
        for level in range(levels):
            for _ in range(count if embedded and level else 0):
                take()
            for row in range(count):
                if embedded and (label := take())[1] != names[row]:
                    raise listing.error(
                        label[0],
                        gettext("this row should be “%(names)s”. Move it.") % {"names": names[row]},
                    )
                start = row if form == "upperhalf" else 0
                for column in range(start, row + 1 if form == "lowerhalf" else count):
                    if diagonal or column != row:
                        line, value = take()
                        if value != "0":
                            yield line, str(row + 1), str(column + 1), value, level
        if (extra := next(cells, None)) and is_number(extra[1]):
            raise listing.error(
                extra[0],
                gettext("the matrix is too long for %(count)s people. Check N.") % {"count": count},
            )

    return names, entries()
