"""A network from any file."""

from dataclasses import dataclass
from typing import Any

from solver import Network
from surveyplan.files.edges import read_edges
from surveyplan.files.options import Options
from surveyplan.files.sources import Source, unpack
from surveyplan.files.tables import one_of, tables_in
from surveyplan.files.ties import build_network


@dataclass(frozen=True)
class NetworkFile:
    network: Network
    warnings: list[str]


def read_network(
    source: Source, *, directed: bool | None = None, weight: str | None = None, **options: Any
) -> NetworkFile:
    chosen = Options(**options)
    tables = tables_in(unpack(source), chosen, spaces=True)
    ties = read_edges(one_of([], tables, "the ties"), weight)
    return NetworkFile(build_network(ties, directed, chosen.reverse), ties.warnings)
