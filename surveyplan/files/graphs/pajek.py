"""Pajek's .net: numbered people, then sections of arcs, edges, lists or a matrix."""

import re

from solver.wording import gettext_noop
from surveyplan.files.cells import is_number
from surveyplan.files.graphs.listing import Listing, two_mode_warning, words
from surveyplan.files.options import Options
from surveyplan.files.sources import listed
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

_TIES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
#: In a project file, each of these has a *Vertices line of its own.
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "Pajek", options, weight)
    section = relation = ""
    count = first_mode = cells = 0
    skipped = []
    for line, content in enumerate(text.split("\n"), 1):
        content = content.strip()
        parts = words(re.sub(r"(?<=\d),(?=\d+$)", ".", content) if "," in content else content)
        if not parts or content.startswith(("%", "/*")):
            continue
        if content[0] == "*":
            heading, cells = parts[0][1:].lower(), 0
            if heading == "vertices" and section in _OTHER_OBJECTS:
                continue
            if heading in ("network", "vertices") and count:
                listing.warnings.append(
                    gettext("%(file)s: left out everything from line %(line)s on.")
                    % {"file": name, "line": line}
                )
                break
            section = heading
            if section == "vertices":
                count = listing.count(line, "".join(parts[1:2]), gettext_noop("people"))
                is_two_mode = "".join(parts[2:3]).isdecimal()
                first_mode = (
                    listing.count(line, parts[2], gettext_noop("people")) % max(count, 1)
                    if is_two_mode
                    else 0
                )
            elif section not in (*_TIES, "network", "description"):
                skipped.append(
                    gettext("%(section)s (line %(line)s)") % {"section": parts[0], "line": line}
                )
            relation = parts[-1].lstrip(":") if ":" in content else ""
        elif section == "vertices":
            listing.person(line, parts[0], {"label": "".join(parts[1:2]) or parts[0]})
        elif section == "matrix":
            cells += len(parts)
            for position, cell in enumerate(parts, cells - len(parts)):
                # A two-mode matrix has the first mode down its side and the second along its top.
                row, column = divmod(position, max(count - first_mode, 1))
                if listing.number(line, cell):
                    ends = str(row + 1), str(first_mode + column + 1)
                    listing.tie(
                        line,
                        *ends,
                        mutual=bool(first_mode),
                        weight=cell,
                        relation=relation,
                        sign=cell,
                    )
        elif section in ("arcslist", "edgeslist"):
            for named in parts[1:]:
                listing.tie(line, parts[0], named, mutual=section[0] == "e", relation=relation)
        elif section in _TIES:
            own = parts.pop(0)[:-1] if parts and parts[0].endswith(":") else relation
            source, target, value = [*parts, None, None, None][:3]
            # What follows the two may be how to draw the tie, such as “c Blue”.
            sign = value if value and is_number(value) else None
            listing.tie(
                line,
                source,
                target,
                mutual=section == "edges",
                weight=value,
                relation=own,
                sign=sign,
            )
    if skipped:
        listing.warnings.append(
            gettext("%(file)s: left out %(parts)s.") % {"file": name, "parts": listed(skipped)}
        )
    if first_mode:
        listing.warnings.append(two_mode_warning(name))
    # People without a label need no line of their own.
    for key in map(str, range(1, count + 1)):
        if not listing.has(key):
            listing.person(1, key, {"label": key})
    return listing.ties("label", unnamed_weights=True)
