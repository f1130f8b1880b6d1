"""Other solvers: each gets its input as it wants it, and reports its own time without loading."""

import hashlib
import os
import re
import shutil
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
    "imm": "imm_discrete, from the first commit of github.com/SparklyYS/Simultaneous-IMM. It counts"
    " processor cycles, so its times are right only if TIMES_PER_SEC is this machine's rate",
}
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "PARLAY_NUM_THREADS": "1"}
_GRAPH = ("-dir=.", "-gname=graph", f"-seedsize={K}")


def prepare(peer: str, case: Case, options: Namespace) -> Solve | None:
    """Write the peer's input, unless `options.inputs` holds it. None if the peer is not here."""
    if peer == "pynetim":
        return _pynetim(case) if find_spec("pynetim") else None
    ways: dict[str, tuple] = {
        "SUBSIM": ("subsim", _write_subsim, _subsim, "-eps=0.01"),
        "HIST": ("subsim", _write_subsim, _subsim, "-eps=0.1", "-hist=1"),
        "OPIM-C": ("opim", _write_opim, _opim, "-eps=0.01"),
        "SKIS": ("skis", _write_skis, _skis),
        "PaC-IM": ("pacim", _write_pacim, _pacim),
        "IMM": ("imm", _write_imm, _imm),
    }
    name, write, setup, *flags = ways[peer]
    if (path := getattr(options, name)) is None:
        return None
    digest = hashlib.sha256(b"".join(column.tobytes() for column in case.arcs())).hexdigest()
    folder = options.inputs / f"{name}-{case.name}-{case.model}-{digest[:12]}"
    program = _Program(path.resolve(), folder)
    if not (folder / "complete").exists():
        folder.mkdir(parents=True, exist_ok=True)
        write(case, program)
        (folder / "complete").touch()
    return setup(case, program, *flags)


class _Program:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder

    def run(self, *arguments: object) -> str:
        # Some of them end with a status other than 0 when all is well.
        command, env = [str(self.path), *map(str, arguments)], os.environ | _ONE_THREAD
        ended = subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True)
        return ended.stdout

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
            shutil.rmtree(self.folder / "result", ignore_errors=True)
            output = self.run(*arguments)
            for file in self.folder.glob("result/seed/*"):
                output += "\nseed file: " + " ".join(file.read_text().split())
            ids = self.after(seeds + r"([\d ]+)", output).split()
            return float(self.after(seconds, output)), [int(one) - first_id for one in ids]

        return solve


def _write_edge_list(case: Case, program: _Program) -> None:
    header = f"{case.network.n} {case.network.arc_count}\n"
    program.write_rows("graph", header, *case.arcs()[:2])


def _write_subsim(case: Case, program: _Program) -> None:
    _write_edge_list(case, program)
    chances = ["-pdist=wc"] if case.p == "wc" else ["-pdist=uniform", f"-pedge={case.p}"]
    program.run("-func=format", *_GRAPH, *chances)


def _subsim(case: Case, program: _Program, *flags: str) -> Solve:
    return program.solver(["-func=im", *_GRAPH, *flags], r"Time \(sec\): (\S+)", "seed file: ")


def _write_opim(case: Case, program: _Program) -> None:
    _write_edge_list(case, program)
    program.run("-func=0", *_GRAPH)


def _opim(case: Case, program: _Program, *flags: str) -> Solve:
    setting = ["-func=1", "-alg=opim-c", "-mode=2", "-pdist=WC", f"-model={case.model.upper()}"]
    return program.solver([*setting, *_GRAPH, *flags], r"Time \(sec\): (\S+)", "seed file: ")


def _write_skis(case: Case, program: _Program) -> None:
    network, (sources, targets, _) = case.network, case.arcs()
    columns = network.in_degrees.astype("i4"), (targets + 1).astype("i4")
    weights = (1 / network.in_degrees[sources]).astype("f4")
    body = b"".join(column.tobytes() for column in (*columns, weights))
    (program.folder / "graph").write_bytes(struct.pack("=iq", network.n, len(targets)) + body)


def _skis(case: Case, program: _Program) -> Solve:
    arguments = ["-i", "graph", "-k", K, "-epsilon", 0.1, "-m", "IC"]
    return program.solver(arguments, r"Time: (\S+)s", "Seed Nodes: ", first_id=1)


def _write_pacim(case: Case, program: _Program) -> None:
    starts, people, _ = case.network.incoming
    header = struct.pack("=3Q", case.network.n, len(people), 24 + starts.nbytes + people.nbytes)
    (program.folder / "graph_sym.bin").write_bytes(header + starts.tobytes() + people.tobytes())


def _pacim(case: Case, program: _Program) -> Solve:
    arguments = ["graph_sym.bin", "-k", K, "-UIC", case.p, "-t", 1]
    return program.solver(arguments, r"average total time: (\S+)", "seeds: ")


def _write_imm(case: Case, program: _Program) -> None:
    sizes = f"n={case.network.n}\nm={case.network.arc_count}\n"
    (program.folder / "attribute.txt").write_text(sizes)
    program.write_rows(f"graph_{case.model}.inf", "", *case.arcs())


def _imm(case: Case, program: _Program) -> Solve:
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
