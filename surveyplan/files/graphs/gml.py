"""GML: keys and values in nested square brackets."""

import html
import re

from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.graphs.listing import Listing
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

# graph-tool escapes a quote with a backslash, where others end a string with a plain backslash.
_STRING = r'"((?:[^"\\]++|\\"(?![ \t]*+(?:\n|\]\s))|\\)*+)"'
_ITEM = re.compile(rf'(?:\s++|#[^\n]*+)*+(?:(\])|(\w++)\s*+(?:(\[)|{_STRING}|([^\s\[\]"]++))|\Z)')


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "GML", options, weight)
    stack: list[tuple[str, int, dict[str, str]]] = [("", 1, {})]
    position, line, directed, graphs = 0, 1, False, 0
    while position < len(text):
        item = _ITEM.match(text, position)
        if item is None or (item[1] and len(stack) == 1):
            line += len(re.findall(r"\n", re.split(r"\S", text[position:], maxsplit=1)[0]))
            raise listing.error(line, gettext("this is not GML. Export the file again."))
        line += text.count("\n", position, item.end())
        position = item.end()
        closes, key, opens, quoted, bare = item.groups()
        if opens:
            stack.append((key.lower(), line, {}))
            size_limits.check(
                name, len(stack), size_limits.NESTING, gettext_noop("levels of nesting")
            )
        elif key:
            stack[-1][2][key.lower()] = bare or html.unescape(quoted)
        elif closes:
            kind, start, values = stack.pop()
            if kind == "node" and len(stack) == 2:
                listing.person(start, values.get("id"), values)
            elif kind == "edge" and len(stack) == 2:
                ends = values.pop("source", None), values.pop("target", None)
                listing.tie_with(start, *ends, True, values)
            elif kind == "graph":
                graphs, directed = graphs + 1, values.get("directed") == "1"
    if len(stack) > 1 or graphs > 1:
        raise listing.error(
            line, gettext("the file is cut short or holds two networks. Export it again.")
        )
    ties = listing.ties("name" if "igraph" in stack[0][2].get("creator", "") else "label")
    ties.directed, ties.mutual = directed, None
    return ties
