"""Which roster columns say something about who names whom. No heading is read for its meaning."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.survey.coins import People
from solver.survey.pooling.reported import Reported, Values, numbered
from solver.survey.site_groups import Cells

#: Roster columns by name, each with one value a person.
Columns = Mapping[str, Sequence[Any]]

# A column of numbers is also tried as so many bands within each site.
_BANDS = (4, 12)
# These bound the work, on a roster with many columns or a large survey.
_MOST_LAYERS, _MOST_KINDS, _NAMES_TRIED, _STEPS = 5, 4, 5000, 25


def read_columns(reported: Reported, columns: Columns, order: People) -> list[list[People]]:
    """Each column's readings: as categories and then, if it holds many numbers, as bands."""
    _check(columns, len(order))
    return [_readings(columns[name], order, reported.sites) for name in sorted(columns)]


def cells_in(columns: Columns, n: int) -> Cells:
    _check(columns, n)
    lists = {name: list(values) for name, values in columns.items()}
    return lambda people: [{name: _text(lists[name][at]) for name in lists} for at in people]


def _check(columns: Columns, n: int) -> None:
    for name, values in columns.items():
        if len(values) != n:
            raise InputError(f"The column {name!r} has {len(values):,} values, not one a person.")


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _readings(values: Sequence[Any], order: People, sites: People) -> list[People]:
    known: dict[str, int] = {}
    codes = np.array([known.setdefault(cell, len(known)) for cell in map(_text, values)])[order]
    readings = [numbered(codes)]
    try:
        numbers = np.array([float(cell or "nan") for cell in known])
    except ValueError:
        return readings
    places = sites * len(known) + np.unique(numbers, return_inverse=True)[1][codes]
    ordered, sizes = np.sort(places), np.bincount(sites)
    middles = (ordered.searchsorted(places) + ordered.searchsorted(places, "right")) / 2
    shares = (middles - (np.cumsum(sizes) - sizes)[sites]) / sizes[sites]
    for bands in _BANDS:
        if len(known) > bands:
            band = (shares * bands).astype(np.int64)
            readings.append(np.where(np.isnan(numbers[codes]), bands, band))
    return readings


def kinds_of_people(reported: Reported, columns: list[list[People]]) -> list[People]:
    """The columns with few values, such as gender or age band, that best tell who is named."""
    times_named = np.bincount(reported.contacts, minlength=reported.n)

    def evidence(kinds: People) -> float:
        expected = np.maximum(np.bincount(kinds) * times_named.mean(), 1e-9)
        return float(((np.bincount(kinds, times_named) - expected) ** 2 / expected - 1).sum())

    few = [next((one for one in column if one.max() < _BANDS[-1]), None) for column in columns]
    varied = [kinds for kinds in few if kinds is not None and kinds.any()]
    return sorted(varied, key=evidence, reverse=True)[:_MOST_KINDS]


def roster_layers(reported: Reported, columns: list[list[People]]) -> list[People]:
    """Ways to divide the roster into groups that name within themselves. The first is by site.

    Columns, and pairs of them, are added while they raise the likelihood of the names by more
    than the logarithm of their number: twice what the Bayesian information criterion asks.
    """
    sites, step = reported.sites, 1 + len(reported.contacts) // _NAMES_TRIED
    namers, named = reported.respondents[::step], reported.contacts[::step]

    def chances(layer: People) -> Values:
        others = np.maximum(np.bincount(layer)[layer[namers]] - 1, 1)
        return (layer[namers] == layer[named]) / others

    layers = [sites]
    if (sites[reported.respondents] != sites[reported.contacts]).any():
        layers.append(np.zeros_like(sites))
    rows = [chances(layer) for layer in layers]
    best = _mixture_likelihood(rows)
    waiting = [numbered(sites, reading) for column in columns for reading in column]
    while waiting and len(layers) <= _MOST_LAYERS:
        fits = [_mixture_likelihood([*rows, chances(layer)]) for layer in waiting]
        if max(fits) < best + np.log(len(namers) + 2):
            break
        best, layer = max(fits), waiting.pop(int(np.argmax(fits)))
        waiting += [numbered(layer, other) for other in layers[1:]]
        layers.append(layer)
        rows.append(chances(layer))
    return layers


def _mixture_likelihood(rows: list[Values]) -> float:
    """At the best shares of names for the layers, found by expectation-maximisation."""
    table, shares = np.array(rows), np.full(len(rows), 1 / len(rows))
    for _ in range(_STEPS):
        shares *= (table / (shares @ table + 1e-30)).sum(1) / max(table.shape[1], 1)
    return float(np.log(shares @ table + 1e-30).sum())
