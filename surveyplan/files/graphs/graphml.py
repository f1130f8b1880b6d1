"""GraphML, read as a stream and written so that NetworkX and igraph read it back."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.saxutils import escape, quoteattr

from defusedxml import DefusedXmlException, sax

from solver import Network
from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.graphs.listing import Listing
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "GraphML", options, weight)
    # The text is already decoded, whatever its declaration says.
    text = re.sub(r"^\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    try:
        sax.parse(io.BytesIO(text.encode()), _Reader(listing))
    except SAXParseException as error:
        raise listing.error(
            error.getLineNumber() or 1,
            gettext("the XML is broken (%(error)s). Export the file again.")
            % {"error": error.getMessage()},
        ) from None
    except DefusedXmlException:
        raise has_entities(name) from None
    if "schema.networkcanvas.com" in text[:2000]:
        listing.warnings.append(
            gettext(
                "%(file)s is from Network Canvas, whose GraphML has only the ties among those "
                "named. For who named whom, give its export with the CSV files."
            )
            % {"file": name}
        )
    # igraph numbers its people n0, n1, ... and keeps their own ids under "name".
    from_igraph = all(key == f"n{position}" for key, position in listing.keys.items())
    return listing.ties("name" if from_igraph else None)


def has_entities(name: str) -> InputError:
    return InputError(
        gettext(
            "%(file)s declares XML entities or refers to other files, which is not allowed. "
            "Remove its DOCTYPE."
        )
        % {"file": name}
    )


class _Reader(ContentHandler):
    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self.listing = listing
        self.depth = self.graphs = 0
        self.directed = False
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "all": {}}
        #: The open keys, nodes and edges: line, attributes and data.
        self.open: list[tuple[int, Any, dict[str, str]]] = []
        self.key = ""
        self.text: list[str] | None = None

    def setDocumentLocator(self, locator: Any) -> None:
        self.line = locator.getLineNumber

    def startElement(self, name: str, attrs: Any) -> None:
        self.depth += 1
        size_limits.check(
            self.listing.name, self.depth, size_limits.NESTING, gettext_noop("levels of nesting")
        )
        tag = name.rpartition(":")[2]
        if tag in ("node", "edge", "key"):
            self.open.append((self.line(), attrs, {}))
        elif tag in ("data", "default"):
            self.key, self.text = attrs.get("key", ""), []
        elif tag == "graph" and self.depth == 2:
            self.graphs += 1
            self.directed = attrs.get("edgedefault") == "directed"
        if tag == "hyperedge" or self.graphs > 1:
            raise self.listing.error(
                self.line(),
                gettext(
                    "this is a second network, or a tie among more than two people. Export "
                    "one network of plain ties."
                ),
            )

    def characters(self, content: str) -> None:
        if self.text is not None:
            self.text.append(content)

    def endElement(self, name: str) -> None:
        self.depth -= 1
        tag = name.rpartition(":")[2]
        if tag in ("data", "default"):
            if self.open and self.text is not None:
                self.open[-1][2][self.names.get(self.key, self.key)] = "".join(self.text)
            self.text = None
        elif tag == "key":
            _, attrs, data = self.open.pop()
            title = self.names[attrs.get("id", "")] = attrs.get("attr.name") or attrs.get("id", "")
            if "" in data:
                self.defaults.get(attrs.get("for", "all"), {})[title] = data[""]
        elif tag == "node":
            line, attrs, data = self.open.pop()
            self.listing.person(line, attrs.get("id"), data)
        elif tag == "edge":
            line, attrs, data = self.open.pop()
            directed = attrs["directed"] in ("true", "1") if "directed" in attrs else self.directed
            values = self.defaults["all"] | self.defaults["edge"] | data
            self.listing.tie_with(
                line, attrs.get("source"), attrs.get("target"), not directed, values
            )


def write_graphml(network: Network, details: Mapping[str, Sequence[str]]) -> bytes:
    """The network, with a column of text for each of `details`, in the order of its labels."""

    def legal(text: str) -> str:
        return _NOT_XML.sub("\ufffd", text)

    ids = [quoteattr(legal(str(label))) for label in network.labels]
    out = io.StringIO()
    out.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    out.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    for key, title in enumerate(details):
        name = quoteattr(legal(title))
        out.write(f'<key id="d{key}" for="node" attr.name={name} attr.type="string"/>\n')
    weights = network.tie_weights()
    if weights is not None:
        out.write('<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n')
    out.write(f'<graph edgedefault="{"directed" if network.directed else "undirected"}">\n')
    for person, id_ in enumerate(ids):
        data = "".join(
            f'<data key="d{key}">{escape(legal(column[person]))}</data>'
            for key, column in enumerate(details.values())
            if column[person]
        )
        out.write(f"<node id={id_}>{data}</node>\n")
    sources, targets = (ends.tolist() for ends in network.ties())
    for tie, (source, target) in enumerate(zip(sources, targets, strict=True)):
        data = "" if weights is None else f'<data key="w">{float(weights[tie])!r}</data>'
        out.write(f"<edge source={ids[source]} target={ids[target]}>{data}</edge>\n")
    out.write("</graph>\n</graphml>\n")
    return out.getvalue().encode()
