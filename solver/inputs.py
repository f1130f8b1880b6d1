"""Networks from NumPy, SciPy and NetworkX."""

import sys
from math import isnan
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.network import Network

_MISSING = "A tie is missing one of its people."


def as_network(source: Any, *, directed: bool | None = None) -> Network:
    """Read a `Network`, a NetworkX graph, a SciPy sparse matrix, or an array.

    An array is a list of ties, with rows (source, target) or (source, target, weight), or a
    square matrix in which entry [i, j] is the weight of the tie from i to j. Left to itself,
    `directed` follows a graph's class and a matrix's symmetry, and a list of ties is mutual.
    """
    if isinstance(source, Network):
        if directed is None or directed == source.directed:
            return source
        return _redirected(source, directed)
    # Whoever holds such an object has imported its library; nobody else should wait for that.
    networkx, sparse = sys.modules.get("networkx"), sys.modules.get("scipy.sparse")
    if networkx and isinstance(source, networkx.Graph):
        return as_network(_from_graph(source), directed=directed)
    if sparse and sparse.issparse(source):
        if source.ndim != 2 or source.shape[0] != source.shape[1]:
            raise InputError(f"A matrix of ties must be square, not {source.shape}.")
        entries = source.tocsr().tocoo()
        return _from_matrix(source.shape[0], entries.row, entries.col, entries.data, directed)
    if isinstance(source, list | tuple):
        return _from_rows(source, bool(directed))
    if isinstance(source, np.ndarray):
        return _from_array(np.asarray(source), directed)
    raise InputError(
        "A network must be a list or array of ties, a square matrix or a NetworkX graph, "
        f"not {type(source).__name__}."
    )


def _redirected(network: Network, directed: bool) -> Network:
    if directed:
        return Network(network.labels, True, network.incoming)
    return Network.from_indices(network.labels, *network.ties(), weights=network.tie_weights())


def _from_graph(graph: Any) -> Network:
    index = {label: position for position, label in enumerate(graph)}
    ties = list(graph.edges(data="weight"))
    weights = [weight for _, _, weight in ties]
    return Network.from_indices(
        list(index),
        [index[source] for source, _, _ in ties],
        [index[target] for _, target, _ in ties],
        directed=graph.is_directed(),
        weights=None if None in weights else weights,
    )


def _from_matrix(
    n: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, directed: bool | None
) -> Network:
    present = values != 0
    network = Network.from_indices(
        range(n), rows[present], columns[present], directed=True, weights=values[present]
    )
    if directed is None:
        pairs: Any = zip(network.incoming, network.outgoing, strict=True)
        if all(np.array_equal(one, other) for one, other in pairs):
            return Network(network.labels, False, network.incoming)
    return as_network(network, directed=directed)


def _from_array(array: np.ndarray, directed: bool | None) -> Network:
    if array.ndim == 2 and _is_matrix(array):
        rows, columns = np.nonzero(array)
        return _from_matrix(len(array), rows, columns, array[rows, columns], directed)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(
            f"An array of ties needs two or three columns, or must be square; not {array.shape}."
        )
    if array.dtype == object:
        return _from_rows(array.tolist(), bool(directed))
    ends = array[:, :2]
    if ends.dtype.kind == "f":
        if not np.isfinite(ends).all():
            raise InputError(_MISSING)
        if (ends == ends.round()).all():
            ends = ends.astype(np.int64)
    labels, positions = np.unique(ends, return_inverse=True)
    return Network.from_indices(
        labels,
        *positions.reshape(-1, 2).T,
        directed=bool(directed),
        weights=array[:, 2] if array.shape[1] == 3 else None,
    )


def _is_matrix(array: np.ndarray) -> bool:
    """Two or three ties make a square too: it is a matrix only if it has the look of one."""
    if array.shape[0] != array.shape[1] or array.dtype.kind not in "biuf":
        return False
    return len(array) not in (2, 3) or not (array.diagonal().any() or (array > 1).any())


def _from_rows(rows: Any, directed: bool) -> Network:
    widths = {len(row) if isinstance(row, list | tuple | np.ndarray) else 0 for row in rows}
    if widths - {2} and widths - {3}:
        raise InputError("Every tie must be (source, target), or (source, target, weight).")
    index: dict[Any, int] = {}
    try:
        ends = [index.setdefault(label, len(index)) for row in rows for label in row[:2]]
    except TypeError:
        raise InputError("A person's label must be a number, a text or a tuple.") from None
    if any(label is None or (isinstance(label, float) and isnan(label)) for label in index):
        raise InputError(_MISSING)
    weights = [row[2] for row in rows] if widths == {3} else None
    return Network.from_indices(
        list(index), ends[::2], ends[1::2], directed=directed, weights=weights
    )
