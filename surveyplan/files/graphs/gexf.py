"""Gephi's GEXF, read by NetworkX."""

import io
import re
from xml.etree.ElementTree import Element, ParseError, tostring

import networkx as nx
from defusedxml import DefusedXmlException, ElementTree

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.graphs.graphml import has_entities
from surveyplan.files.graphs.listing import Listing
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

_NAMESPACE = "{http://www.gexf.net/1.2draft}"
_KEPT = {
    "graph",
    "attributes",
    "attribute",
    "attvalues",
    "attvalue",
    "nodes",
    "node",
    "edges",
    "edge",
}


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    listing = Listing(name, "GEXF", options, weight)
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
        mutual = _simplify(name, root)
        graph = nx.read_gexf(io.BytesIO(tostring(root)))
    except ParseError as error:
        raise listing.error(
            error.position[0], gettext("the XML is broken. Export the file again.")
        ) from None
    except DefusedXmlException:
        raise has_entities(name) from None
    except InputError:
        raise
    except (nx.NetworkXError, ValueError, RuntimeError) as error:
        raise listing.error(
            0, gettext("this GEXF cannot be read (%(error)s). Export it again.") % {"error": error}
        ) from None
    for node, details in graph.nodes(data=True):
        listing.person(0, node, {key: str(value) for key, value in details.items() if value})
    for source, target, values in graph.edges(data=True):
        is_mutual = mutual[int(values.pop("id"))]
        listing.tie_with(0, source, target, is_mutual, {k: str(v) for k, v in values.items()})
    # Gephi numbers nodes from 0 when it is given only their labels.
    is_counted = {node.removesuffix(".0") for node in graph} == set(map(str, range(len(graph))))
    return listing.ties("label" if is_counted else None)


def _simplify(name: str, root: Element) -> list[bool]:
    """Take out what NetworkX fails on, and return whether each edge, by its new id, is mutual.

    It knows three of the namespaces in use, refuses mixed directions, and converts every date,
    colour and attribute, none of which is needed here.
    """
    mutual: list[bool] = []
    declared: set[str | None] = set()
    default, waiting = "undirected", [(root, 0)]
    while waiting:
        element, depth = waiting.pop()
        size_limits.check(name, depth, size_limits.NESTING, gettext_noop("levels of nesting"))
        tag = element.tag.rpartition("}")[2]
        element.tag = _NAMESPACE + tag
        element[:] = [
            child
            for child in element
            if child.tag.rpartition("}")[2] in _KEPT
            and (tag != "attvalues" or child.get("for", child.get("id")) in declared)
        ]
        waiting += [(child, depth + 1) for child in reversed(element)]
        given, element.attrib = element.attrib, {}
        for key in ("id", "label", "source", "target", "weight", "title", "class", "for", "value"):
            if key in given:
                element.set(key, given[key])
        if tag == "graph":
            default = given.get("defaultedgetype", default)
            element.set("defaultedgetype", "directed")
        elif tag == "attribute":
            declared.add(given.get("id"))
            element.set("type", "string")
            # These would take the place of what NetworkX keeps under the same names.
            if (title := given.get("title", given.get("id", ""))) in (
                "id",
                "label",
                "key",
                "networkx_key",
            ):
                title += " (attribute)"
            element.set("title", title)
        elif tag == "attvalue":
            element.attrib = {
                "for": given.get("for", given.get("id", "")),
                "value": given.get("value", ""),
            }
        elif tag == "edge":
            element.set("id", str(len(mutual)))
            mutual.append(given.get("type", default) != "directed")
    return mutual
