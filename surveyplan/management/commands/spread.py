"""`surveyplan spread`: how far given seeds spread, by simulation."""

import time
from argparse import ArgumentParser
from math import ceil
from typing import Any

import numpy as np

from solver import spread
from solver.errors import InputError
from surveyplan import commands
from surveyplan.files.flags import add_file_flags
from surveyplan.seeds import printing
from surveyplan.seeds.from_network.flags import (
    THRESHOLDS,
    WEIGHTS,
    add_network_flags,
    load,
    model_from,
)
from surveyplan.seeds.from_network.results import counted
from surveyplan.seeds.options import Setting, add_flags

_PERCENTS = (95, 90, 75, 50, 25, 10, 5)


class Command(commands.Command):
    help = "Simulate cascades from given seeds, and say how many people they reach."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_flags(parser, [Setting("seeds", "people", "The seeds' ids"), WEIGHTS, *THRESHOLDS])
        add_network_flags(parser, required=True)
        parser.add_argument(
            "--runs", type=int, default=10_000, metavar="N", help="cascades to simulate (10,000)"
        )
        add_file_flags(parser)

    def run(self, **flags: Any) -> dict[str, Any]:
        if not (flags["seeds"] or flags["seeds_file"]):
            raise InputError("Say whom to seed, such as --seeds a,b,c.")
        loaded = load(flags)
        seeds, weights = list(dict.fromkeys(loaded.people("seeds") or ())), loaded.weights()
        if not seeds:
            raise InputError("The list of seeds is empty.")
        assert loaded.network is not None
        loaded.warn(self.note)
        model = model_from(flags)
        # So that `solve_seconds` leaves out loading compiled code.
        spread([(0, 1)], [0], 0.5 if model.takes_p else None, model=model, runs=1)
        began = time.perf_counter()
        found = spread(
            loaded.network,
            seeds,
            loaded.p,
            model=model,
            weights=weights,
            progress=self.progress,
            **{name: flags[name] for name in ("runs", "seed", "threads")},
        )
        seconds = time.perf_counter() - began
        sizes = np.sort(found.sizes)[::-1]
        return {
            "mean": found.mean,
            "ci95": list(found.ci95),
            "at_least": {
                f"{percent / 100:g}": float(sizes[ceil(percent * len(sizes) / 100) - 1])
                for percent in _PERCENTS
            },
            "seeds": seeds,
            "people": loaded.network.n,
            "weighted": weights is not None,
            "runs": len(sizes),
            "solve_seconds": seconds,
        }

    def show(self, result: dict[str, Any]) -> None:
        say, (low, high) = self.console.print, result["ci95"]
        reach = (
            f"a total weight of {result['mean']:,.1f}"
            if result["weighted"]
            else f"{result['mean']:,.1f} of {result['people']:,} people"
        )
        seeds = counted(len(result["seeds"]), "seed reaches", "seeds reach")
        say(f"{seeds} {reach} on average.", style="bold")
        say(
            f"The average lies between {low:,.1f} and {high:,.1f} (95% interval; "
            f"{counted(result['runs'], 'cascade', 'cascades')} "
            f"in {result['solve_seconds']:.2f} s).\n"
        )
        digits = int(result["weighted"])
        rows = [
            (f"{float(p):.0%}", f"{size:,.{digits}f}") for p, size in result["at_least"].items()
        ]
        say(printing.table(["Chance", "Of reaching at least"], rows))
