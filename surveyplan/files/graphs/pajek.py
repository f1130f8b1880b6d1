"""Pajek's .net: numbered people, then sections of arcs, edges, lists or a matrix."""

import re

from surveyplan.files.graphs.listing import Listing, words
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties

_SECTIONS = ("network", "vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix")


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "Pajek", options, weight)
    section = relation = ""
    count = cells = 0
    for line, content in enumerate(text.split("\n"), 1):
        content = content.strip()
        parts = words(re.sub(r"(?<=\d),(?=\d+$)", ".", content) if "," in content else content)
        if not parts or content[0] == "%":
            continue
        if content[0] == "*":
            section, cells = parts[0][1:].lower(), 0
            if section not in _SECTIONS or (section == "vertices" and count):
                listing.warnings.append(f"{name}: left out everything from line {line} on.")
                break
            if section == "vertices":
                count = listing.count(line, "".join(parts[1:2]), "people")
            relation = parts[-1].lstrip(":") if ":" in content else ""
        elif section == "vertices":
            listing.person(line, parts[0], {"label": "".join(parts[1:2]) or parts[0]})
        elif section == "matrix":
            cells += len(parts)
            for position, cell in enumerate(parts, cells - len(parts)):
                row, column = divmod(position, max(count, 1))
                if listing.number(line, cell):
                    ends = str(row + 1), str(column + 1)
                    listing.tie(line, *ends, mutual=False, weight=cell, relation=relation)
        elif section.endswith("list"):
            for named in parts[1:]:
                listing.tie(line, parts[0], named, mutual=section[0] == "e", relation=relation)
        elif section != "network":
            own = parts.pop(0)[:-1] if parts and parts[0].endswith(":") else relation
            source, target, value = [*parts, None, None, None][:3]
            listing.tie(line, source, target, mutual=section == "edges", weight=value, relation=own)
    # People without a label need no line of their own.
    for key in map(str, range(1, count + 1)):
        if not listing.has(key):
            listing.person(1, key, {"label": key})
    return listing.ties("label", unnamed_weights=True)
