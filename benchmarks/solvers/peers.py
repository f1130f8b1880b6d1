"""Other solvers: each gets its input as it wants it, and reports its own time without loading."""

import re
import struct
import subprocess
import time
from argparse import Namespace
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.solvers.cases import Case, K

#: One run: its seconds and its seeds.
Solve = Callable[[], tuple[float, list[int]]]

PROGRAMS = {
    "subsim": "SUBSIM and HIST, from github.com/qtguo/subsim",
    "opim": "OPIM 1.1, from github.com/tangj90/OPIM",
    "skis": "dssa_skis, from github.com/hungnt55/DSSA-Importance-Sampling-SKIS",
    "pacim": "IM, from github.com/ucrparlay/Influence-Maximization",
    "imm": "imm_discrete, by the authors of IMM",
}


def prepare(peer: str, case: Case, folder: Path, options: Namespace) -> Solve | None:
    """Write the peer's input into an empty folder. None if the peer is not here."""
    if peer == "pynetim IMM":
        return _pynetim(case) if find_spec("pynetim") else None
    name, setup, *flags = {
        "SUBSIM ε = 0.01": ("subsim", _subsim, "-eps=0.01"),
        "HIST ε = 0.1": ("subsim", _subsim, "-eps=0.1", "-hist=1"),
        "OPIM-C ε = 0.01": ("opim", _opim, "-eps=0.01"),
        "D-SSA with SKIS": ("skis", _skis),
        "PaC-IM": ("pacim", _pacim),
        "IMM ε = 0.1": ("imm", _imm),
    }[peer]
    program = getattr(options, name)
    return None if program is None else setup(case, _Program(program.resolve(), folder), *flags)


class _Program:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder

    def run(self, *arguments: object) -> str:
        # Some of them end with a status other than 0 when all is well.
        command = [self.path, *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True).stdout

    def write_rows(self, name: str, header: str, *columns: np.ndarray) -> None:
        rows = zip(*(map(str, column.tolist()) for column in columns), strict=True)
        (self.folder / name).write_text(header + "\n".join(map(" ".join, rows)) + "\n")

    def after(self, pattern: str, output: str) -> str:
        found = re.findall(pattern, output)
        if not found:
            raise SystemExit(f"{self.path} printed no {pattern!r}:\n{output[-1000:]}")
        return found[-1]

    def solver(self, arguments: list, seconds: str, seeds: str, first_id: int = 0) -> Solve:
        def solve() -> tuple[float, list[int]]:
            output = self.run(*arguments)
            for file in self.folder.glob("result/seed/*"):
                output += "\nseed file: " + " ".join(file.read_text().split())
                file.unlink()
            ids = self.after(seeds + r"([\d ]+)", output).split()
            return float(self.after(seconds, output)), [int(one) - first_id for one in ids]

        return solve


def _edge_list(case: Case, program: _Program) -> list[str]:
    header = f"{case.network.n} {case.network.arc_count}\n"
    program.write_rows("graph", header, *case.arcs()[:2])
    return ["-dir=.", "-gname=graph", f"-seedsize={K}"]


def _subsim(case: Case, program: _Program, *flags: str) -> Solve:
    graph = _edge_list(case, program)
    chances = ["-pdist=wc"] if case.p == "wc" else ["-pdist=uniform", f"-pedge={case.p}"]
    program.run("-func=format", *graph, *chances)
    return program.solver(["-func=im", *graph, *flags], r"Time \(sec\): (\S+)", "seed file: ")


def _opim(case: Case, program: _Program, *flags: str) -> Solve:
    graph = _edge_list(case, program)
    program.run("-func=0", *graph)
    setting = ["-func=1", "-alg=opim-c", "-mode=2", "-pdist=WC", f"-model={case.model.upper()}"]
    return program.solver([*setting, *graph, *flags], r"Time \(sec\): (\S+)", "seed file: ")


def _skis(case: Case, program: _Program) -> Solve:
    network, (sources, targets, _) = case.network, case.arcs()
    columns = network.in_degrees.astype("i4"), (targets + 1).astype("i4")
    weights = (1 / network.in_degrees[sources]).astype("f4")
    body = b"".join(column.tobytes() for column in (*columns, weights))
    (program.folder / "graph").write_bytes(struct.pack("=iq", network.n, len(targets)) + body)
    arguments = ["-i", "graph", "-k", K, "-epsilon", 0.1, "-m", "IC"]
    return program.solver(arguments, r"Time: (\S+)s", "Seed Nodes: ", first_id=1)


def _pacim(case: Case, program: _Program) -> Solve:
    starts, people, _ = case.network.incoming
    header = struct.pack("=3Q", case.network.n, len(people), 24 + starts.nbytes + people.nbytes)
    (program.folder / "graph_sym.bin").write_bytes(header + starts.tobytes() + people.tobytes())
    arguments = ["graph_sym.bin", "-k", K, "-UIC", case.p, "-t", 1]
    return program.solver(arguments, r"average total time: (\S+)", "seeds: ")


def _imm(case: Case, program: _Program) -> Solve:
    sizes = f"n={case.network.n}\nm={case.network.arc_count}\n"
    (program.folder / "attribute.txt").write_text(sizes)
    program.write_rows(f"graph_{case.model}.inf", "", *case.arcs())
    arguments = ["-dataset", "./", "-k", K, "-epsilon", 0.1, "-model", case.model.upper()]
    return program.solver(arguments, r"(\S+) seconds on InfluenceMaximize", r"seedSet=\s*")


def _pynetim(case: Case) -> Solve:
    from pynetim import IMGraph, IMMAlgorithm

    sources, targets, chances = (column.tolist() for column in case.arcs())
    graph = IMGraph(list(zip(sources, targets, strict=True)), chances, renumber=False)

    def solve() -> tuple[float, list[int]]:
        began = time.perf_counter()
        seeds = IMMAlgorithm(graph, case.model.upper(), epsilon=0.1).run(K)
        return time.perf_counter() - began, list(seeds)

    return solve
