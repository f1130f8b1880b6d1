"""`auto` against other solvers at equal spread, and `spread` against cynetdiff."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from math import hypot
from multiprocessing import get_context
from statistics import median
from typing import Any

import solver
from benchmarks.solvers import peers
from benchmarks.solvers.cases import Case, K, Verdict, judge

Rows = Iterator[list[str]]
Run = tuple[float, list[int]]

_THREE = ("nethept_undirected", "ego_facebook", "epinions1")
_FOUR = (*_THREE, "fb100_Cornell5")
#: The networks on which each peer is run. IMM is left out where it takes over 45 s.
CELLS: dict[str, dict[str, tuple[str, ...]]] = {
    "IC, 1/degree": {
        "SUBSIM": _THREE,
        "HIST": _FOUR,
        "OPIM-C": _THREE,
        "SKIS": _THREE,
        "IMM": _THREE,
        "pynetim": _THREE[:2],
    },
    "IC, p = 0.01": {"HIST": _FOUR, "PaC-IM": _THREE, "IMM": _THREE[:2]},
    "LT": {"OPIM-C": _THREE, "IMM": _THREE},
}
#: Our setting is the finest of these that takes at most `_SHARE` of the peer's time in trial runs.
#: Spread plays no part in that choice, and the runs that count have other random seeds.
LADDER = (0.2, 0.14, 0.1, 0.085, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.015, 0.01, 0.007)
_SHARE = 0.4
_SLOW = 1.5  # seconds: a peer that takes longer is run once


def against_peers(options: Namespace) -> Rows:
    """Each ratio is of times taken one after the other, and both of ours are at one ε."""
    yield [
        *("Model", "Network", "Peer", "Its seconds", "Our ε"),
        *("Time ratio, two cores", "One thread", "Spread"),
    ]
    title, results = "", []
    for case in _cases(options):
        for peer, runs in _run_peers(case, options).items():
            theirs = _median_seconds(runs)
            epsilon = _setting(case, _SHARE * theirs)
            on_two, on_one = _our_runs(case, epsilon, options)
            two, one = _median_seconds(on_two) / theirs, _median_seconds(on_one) / theirs
            their_spread, our_spread = _judge_all(case, [runs, on_two], options)
            short = _falls_short(our_spread, their_spread)
            gain = f"{our_spread.mean / their_spread.mean - 1:+.1%}".replace("-", "\N{MINUS SIGN}")
            yield [
                *("" if case.title == title else case.title, case.name, peer),
                *(f"{theirs:.3f}", f"{epsilon:g}", f"{two:.2f}", f"{one:.2f}"),
                f"{gain}, beyond two standard errors" if short else gain,
            ]
            title = case.title
            results.append((two, one, short))
    _print_counts(results)


def write_inputs(options: Namespace) -> Rows:
    yield ["Model", "Network", "Peers that are ready"]
    for case in _cases(options):
        yield [case.title, case.name, ", ".join(_prepare_peers(case, options))]


def default_setting(options: Namespace) -> Rows:
    yield ["Model", "Network", "Seconds", "Spread", "Spread at ε = 0.007", "Share"]
    for case in _cases(options):
        runs = [_solve(case, None, seed) for seed in range(options.repeats)]
        usual, finest = _judge_all(case, [runs, [_solve(case, LADDER[-1], 100)]], options)
        seconds, share = _median_seconds(runs), usual.mean / finest.mean
        yield [case.title, case.name, f"{seconds:.3f}", str(usual), str(finest), f"{share:.1%}"]


def cascades(options: Namespace) -> Rows:
    yield ["Model", "Network", "cynetdiff", "Ours, one thread", "Ours, all cores", "Ratio"]
    for case in _cases(options):
        seeds = _solve(case, 0.05, 0)[1]
        theirs = judge(case, [seeds], 1).rate
        runs, rates = max(1000, round(3 * theirs)), []
        for threads in (1, None):
            began = time.perf_counter()
            solver.spread(case.network, seeds, case.p, model=case.model, runs=runs, threads=threads)
            rates.append(runs / (time.perf_counter() - began))
        figures = (f"{rate:,.0f}" for rate in (theirs, *rates))
        yield [case.title, case.name, *figures, f"{rates[1] / theirs:.1f}×"]


def _cases(options: Namespace) -> Iterator[Case]:
    solver.warm_up()
    for title, cells in CELLS.items():
        for name in _FOUR:
            if options.only in f"{title} {name}" and any(name in run for run in cells.values()):
                case = Case(options.networks, title, name)
                case.arcs()  # read here, so that no timed process has to
                yield case


def _prepare_peers(case: Case, options: Namespace) -> dict[str, peers.Solve]:
    return {
        peer: solve
        for peer, names in CELLS[case.title].items()
        if case.name in names and (solve := peers.prepare(peer, case, options))
    }


def _run_peers(case: Case, options: Namespace) -> dict[str, list[Run]]:
    solvers = _prepare_peers(case, options)
    runs: dict[str, list[Run]] = {peer: [] for peer in solvers}
    ended = dict.fromkeys(solvers, 0.0)
    for _ in range(options.repeats):
        for peer, solve in solvers.items():
            if not runs[peer] or runs[peer][0][0] < _SLOW:
                # Several take their random seed from the clock, in whole seconds.
                time.sleep(max(0, int(ended[peer]) + 1 - time.time()))
                runs[peer].append(solve())
                ended[peer] = time.time()
    return runs


def _setting(case: Case, seconds: float) -> float:
    chosen = LADDER[0]
    for epsilon in LADDER:
        if _trial_seconds(case, epsilon) <= seconds:
            chosen = epsilon
        elif _trial_seconds(case, epsilon) > 1.5 * seconds:
            break
    return chosen


@cache
def _trial_seconds(case: Case, epsilon: float) -> float:
    first = _solve(case, epsilon, 100, 2)
    more = [_solve(case, epsilon, seed, 2) for seed in (101, 102) if first[0] < 0.2]
    return _median_seconds([first, *more])


def _our_runs(case: Case, epsilon: float, options: Namespace) -> tuple[list[Run], list[Run]]:
    """On two threads and on one, in turn, so that a change in the machine's pace falls on both."""
    on_two, on_one = [], []
    for seed in range(options.repeats):
        on_two.append(_solve(case, epsilon, seed, 2))
        on_one.append(_solve(case, epsilon, seed, 1))
        if on_two[-1][1] != on_one[-1][1]:
            raise SystemExit(f"The seeds for {case.name} differ by threads, so spreads do too.")
    return on_two, on_one


def _median_seconds(runs: list[Run]) -> float:
    return median(seconds for seconds, _ in runs)


@cache
def _solve(case: Case, epsilon: float | None, seed: int, threads: int | None = None) -> Run:
    """In a new process, so that it pays for fresh memory and threads just as the peers do."""
    return _in_processes(_timed, [(case, epsilon, seed, threads)])[0]


def _timed(case: Case, epsilon: float | None, seed: int, threads: int | None) -> Run:
    solver.warm_up()
    began = time.perf_counter()
    result = solver.choose_seeds(
        case.network, K, case.p, model=case.model, epsilon=epsilon, seed=seed, threads=threads
    )
    return time.perf_counter() - began, result.seeds


def _judge_all(case: Case, sides: list[list[Run]], options: Namespace) -> list[Verdict]:
    calls = [(case, [seeds for _, seeds in runs], options.judge_seconds) for runs in sides]
    return _in_processes(judge, calls)


def _in_processes(function: Callable, calls: list[tuple]) -> list[Any]:
    with ProcessPoolExecutor(len(calls), get_context("fork")) as pool:
        return [job.result() for job in [pool.submit(function, *call) for call in calls]]


def _falls_short(ours: Verdict, theirs: Verdict) -> bool:
    return theirs.mean - ours.mean > 2 * hypot(ours.error, theirs.error)


def _print_counts(results: list[tuple[float, float, bool]]) -> None:
    """From the ratios before they are rounded."""
    matched = [(two, one) for two, one, short in results if not short]
    print(
        f"\nThe peer's spread is matched in {len(matched)} of {len(results)} rows.", file=sys.stderr
    )
    for column, name in enumerate(("two cores", "one thread")):
        ratios = [row[column] for row in matched]
        half, faster = sum(ratio <= 0.5 for ratio in ratios), sum(ratio < 1 for ratio in ratios)
        print(
            f"On {name}, {half} of those take at most half its time, and {faster} are faster.",
            file=sys.stderr,
        )
