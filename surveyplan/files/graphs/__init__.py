"""The formats of network programs: GraphML, GEXF, GML, Pajek, UCINET DL and Matrix Market.

SciPy reads Matrix Market, and NetworkX reads GEXF. NetworkX refuses GML with an accent or a
repeated tie, misreads Pajek's lists and relations, and refuses GraphML of mixed directions;
igraph fails on published files too.
"""

import re
from importlib import import_module

from solver.wording import gettext_noop
from surveyplan.files import sense
from surveyplan.files.encodings import to_utf8
from surveyplan.files.options import Options
from surveyplan.files.sources import File
from surveyplan.files.ties import Ties

_SIGNS = {
    "matrix_market": r"\s*%%?MatrixMarket\s*matrix",
    "graphml": r"(?=\s*<).*?<(?:\w+:)?graphml\b",
    "gexf": r"(?=\s*<).*?<(?:\w+:)?gexf\b",
    "pajek": r"(?:\s*(?:%|/\*)[^\n\r]*+)*+\s*\*(?:network|vertices|description|partition|vector)\b",
    "ucinet": r"\s*dl\b[^\n\r]{0,80}?\s*\b(?:n|nr|nm|format)\s*[= ]\s*\w",
    "gml": r"(?:\s*(?:#|creator\b|version\b)[^\n\r]*+)*+\s*graph\s*\[",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


def graph_format(file: File) -> str | None:
    if not file.is_text:
        return None
    # Every sign is ASCII, so this finds it in UTF-16 as well.
    head = file.data[:16_000].replace(b"\0", b"").decode("ascii", "ignore")
    flags = re.IGNORECASE | re.DOTALL
    return next((name for name, sign in _SIGNS.items() if re.match(sign, head, flags)), None)


def read_graph(file: File, options: Options, weight: str | None) -> Ties:
    options.refuse(
        file.name,
        gettext_noop("a network file"),
        "delimiter",
        "header",
        "layout",
        "nobody",
        "local_ids",
    )
    options.refuse_columns(
        file.name, gettext_noop("a network file"), ("id", "tie", "question"), exactly=True
    )
    declared = _DECLARED.match(file.data)
    encoding = declared[1].decode() if declared and b"utf" not in declared[1].lower() else None
    warnings: list[str] = []
    text = to_utf8(file, options.encoding or encoding, warnings).decode()
    reader = import_module(f"{__name__}.{graph_format(file)}")
    ties: Ties = reader.read(file.name, text, options, weight)
    ties.warnings[:0] = warnings
    if options.match_spelling:
        usual = sense.usual_spellings(ties, options)
        ties.relabel([usual.get(label, label) for label in ties.labels])
    sense.check_spelling(ties, options)
    return ties
