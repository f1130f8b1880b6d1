"""`auto` against other solvers at equal spread, and `spread` against cynetdiff."""

import tempfile
import time
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from math import hypot
from multiprocessing import get_context
from pathlib import Path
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
CELLS = {
    "IC, 1/degree": {
        "SUBSIM ε = 0.01": _THREE,
        "HIST ε = 0.1": _FOUR,
        "OPIM-C ε = 0.01": _THREE,
        "D-SSA with SKIS": _THREE,
        "IMM ε = 0.1": _THREE,
        "pynetim IMM": _THREE[:2],
    },
    "IC, p = 0.01": {"HIST ε = 0.1": _FOUR, "PaC-IM": _THREE, "IMM ε = 0.1": _THREE[:2]},
    "LT": {"OPIM-C ε = 0.01": _THREE, "IMM ε = 0.1": _THREE},
}
#: Our setting is the finest of these that takes at most `_SHARE` of the peer's time in trial runs.
#: Spread plays no part in that choice, and the runs that count have other random seeds.
LADDER = (0.2, 0.14, 0.1, 0.085, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.015, 0.01, 0.007)
_SHARE = 0.4
_TABLE = Path(__file__).parents[2] / "docs" / "solver-speed.md"
_SLOW = 1.5  # seconds: a peer that takes longer is run once


def against_peers(options: Namespace) -> Rows:
    yield [
        *("Model", "Network", "Peer", "Its seconds", "Its spread"),
        *("Our ε", "Our seconds", "Our spread", "Time ratio", "Result"),
        "Time ratio, one thread",
    ]
    for case in _cases(options):
        for peer, runs in _run_peers(case, options).items():
            theirs = median(seconds for seconds, _ in runs)
            epsilon = _setting(case, _SHARE * theirs)
            our_runs = [_solve(case, epsilon, seed) for seed in range(options.repeats)]
            ours = median(seconds for seconds, _ in our_runs)
            their_spread, our_spread = _judge_all(case, [runs, our_runs], options)
            yield [
                *(case.title, case.name, peer, f"{theirs:.3f}", str(their_spread)),
                *(f"{epsilon:g}", f"{ours:.3f}", str(our_spread), f"{ours / theirs:.2f}"),
                _result(ours / theirs, our_spread, their_spread),
                f"{_median_seconds(case, epsilon, 1, options) / theirs:.2f}",
            ]


def one_thread(options: Namespace) -> Rows:
    """Our side alone of each row in the documented table, for where the peers are not built."""
    yield ["Model", "Network", "Our ε", "All cores", "One thread", "One ÷ all"]
    epsilons, title = defaultdict(set), ""
    for line in _TABLE.read_text("utf-8").splitlines():
        if len(row := [cell.strip() for cell in line.split("|")[1:-1]]) == 8:
            title = row[0] or title
            epsilons[title, row[1]].add(row[4])
    for case in _cases(options):
        for epsilon in sorted(map(float, epsilons[case.title, case.name])):
            both, one = (_median_seconds(case, epsilon, threads, options) for threads in (None, 1))
            yield [
                case.title,
                case.name,
                f"{epsilon:g}",
                f"{both:.3f}",
                f"{one:.3f}",
                f"{one / both:.2f}",
            ]


def default_setting(options: Namespace) -> Rows:
    yield ["Model", "Network", "Seconds", "Spread", "Spread at ε = 0.007", "Share"]
    for case in _cases(options):
        runs = [_solve(case, None, seed) for seed in range(options.repeats)]
        usual, finest = _judge_all(case, [runs, [_solve(case, LADDER[-1], 100)]], options)
        seconds, share = median(seconds for seconds, _ in runs), usual.mean / finest.mean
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


def _run_peers(case: Case, options: Namespace) -> dict[str, list[Run]]:
    with tempfile.TemporaryDirectory() as scratch:
        solvers = {}
        for peer, names in CELLS[case.title].items():
            folder = Path(tempfile.mkdtemp(dir=scratch))
            if case.name in names and (solve := peers.prepare(peer, case, folder, options)):
                solvers[peer] = solve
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
    first = _solve(case, epsilon, 100)[0]
    return median([first, *(_solve(case, epsilon, seed)[0] for seed in (101, 102) if first < 0.2)])


def _median_seconds(case: Case, epsilon: float, threads: int | None, options: Namespace) -> float:
    return median(_solve(case, epsilon, seed, threads)[0] for seed in range(options.repeats))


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


def _result(time_ratio: float, ours: Verdict, theirs: Verdict) -> str:
    if time_ratio > 0.5:
        return "missed: time"
    if ours.mean >= theirs.mean:
        return "met"
    within = theirs.mean - ours.mean <= 2 * hypot(ours.error, theirs.error)
    return "level" if within else "missed: spread"
