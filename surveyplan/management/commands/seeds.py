"""`surveyplan seeds`: whom to seed, when the whole network or some cascades are known."""

import time
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver import Constraints, Network, choose_seeds, warm_up
from solver.algorithms.catalogue import METHODS, Method, method_named
from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import Model
from solver.errors import InputError
from surveyplan import commands
from surveyplan.files.flags import add_file_flags
from surveyplan.files.writing import write_table
from surveyplan.seeds import printing
from surveyplan.seeds.from_network import results
from surveyplan.seeds.from_network.flags import (
    THRESHOLDS,
    WEIGHTS,
    Flags,
    Loaded,
    add_network_flags,
    load,
    model_from,
)
from surveyplan.seeds.inputs import split_quotas
from surveyplan.seeds.options import METHOD_OPTIONS, Setting, add_flags

_READ = ("roster", "weights", "costs", "cascades")
_CONSTRAINTS = (
    "exclude",
    "exclude_file",
    "already_seeded",
    "already_seeded_file",
    "quota",
    "weights",
)


class Command(commands.Command):
    help = "Choose the k people whose seeding reaches the most."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--k", type=int, help="how many seeds; with a budget, the most")
        add_network_flags(parser)
        add_flags(parser, THRESHOLDS)
        add("--method", metavar="M", help=f"{', '.join(METHODS)} (the first by default)")
        add("--epsilon", type=float, metavar="E", help="smaller takes longer and chooses better")
        add("--samples", type=int, metavar="N", help="fix the effort, in place of a stopping rule")
        add("--output", metavar="FILE", help="also write the seeds to a .csv or .xlsx file")
        group = parser.add_argument_group("constraints (the method auto)")
        people = {"exclude": "May not be seeds", "already_seeded": "Have the intervention already"}
        add_flags(
            group, [Setting(name, "people", title) for name, title in people.items()] + [WEIGHTS]
        )
        group.add_argument(
            "--quota",
            action="append",
            metavar="[SITE=]N",
            help="the most seeds in every site, or in one; the sites come from --roster",
        )
        group = parser.add_argument_group("the other methods' options")
        for name, option in METHOD_OPTIONS.items():
            takers = ", ".join(method.name for method in METHODS.values() if name in method.options)
            add_flags(group, [replace(option, help=f"{option.help} [{takers}]")])
        add_file_flags(parser)

    def run(self, **flags: Any) -> dict[str, Any]:
        method = method_named(flags["method"] or ("inf-sample" if flags["cascades"] else "auto"))
        model = model_from(flags, method.model)
        _check_before_reading(flags, method, model)
        loaded = load(flags)
        options, constraints = _options(loaded, method), _constraints(loaded)
        loaded.warn(self.note)
        network = loaded.network or Network.from_indices(
            dict.fromkeys(person for trace in options["cascades"] for person in trace), [], []
        )
        if loaded.network is None:
            self.note("Warning: only people in a cascade are counted. Give everyone with --roster.")
        _load_compiled_code(method, model)
        began = time.perf_counter()
        seeding = choose_seeds(
            network,
            len(options["seeds"]) if flags["k"] is None else flags["k"],
            0 if loaded.p is None and model.takes_p else loaded.p,
            method=method.name,
            model=model,
            constraints=constraints,
            progress=self.progress,
            **{name: flags[name] for name in ("epsilon", "samples", "seed", "threads")},
            **options,
        )
        result = results.as_result(
            seeding,
            method=method.name,
            people=network.n,
            seconds=time.perf_counter() - began,
            constraints=constraints,
        )
        if flags["output"]:
            rows = [
                [row["rank"], row["id"], round(row["reach"], 2), round(row["adds"], 2)]
                for row in results.seed_rows(result)
            ]
            path = Path(flags["output"])
            table = write_table(["rank", "id", "reach", "adds"], rows, path.suffix[1:].lower())
            path.write_bytes(table)
        return result

    def show(self, result: dict[str, Any]) -> None:
        say, rows = self.console.print, results.seed_rows(result)
        reach = (
            f"a total weight of about {result['spread']:,.1f}"
            if result["weighted"]
            else f"about {result['spread']:,.1f} of {result['people']:,} people"
        )
        seeds = results.counted(len(rows), "seed reaches", "seeds reach")
        say(f"{seeds} {reach}.\n", style="bold")
        bar = "━" * (self.console.is_terminal and not self.console.options.ascii_only)
        cells = [
            (
                str(row["rank"]),
                row["id"],
                f"{row['adds']:,.1f}",
                f"{row['reach']:,.1f}",
                bar * round(30 * row["reach"] / (result["spread"] or 1)),
            )
            for row in rows
        ]
        say(printing.table(["#", "Seed", "Adds", "Reach"], cells, text=1), "")
        effort = f"{result['samples']:,} samples in {result['solve_seconds']:.2f} s"
        lines = results.answers(result) | results.assurance(result)
        lines["Method"] = f"{result['method']}, {effort}"
        if notes := result["details"].get("notes"):
            lines["Note"] = " ".join(notes)
        say(printing.facts(lines))


def _check_before_reading(flags: Flags, method: Method, model: Model) -> None:
    """A large network takes a while to read, and a slip in the flags should not wait for it."""
    given = {name: flags.get(name) for name in OPTIONS}
    given["seeds"] = flags["seeds"] or flags["seeds_file"]
    method.check_options(given)
    method.check_setting(model, constrained=any(flags[name] for name in _CONSTRAINTS))
    if flags["k"] is None and not given["seeds"]:
        raise InputError("Say how many seeds to choose, such as --k 10.")
    if not flags["cascades"] and flags["file"] is None:
        raise InputError("Give a network FILE, or observed cascades with --cascades.")
    if flags["quota"] and not flags["roster"]:
        raise InputError("A quota needs each person's site: give --roster, with a column site.")
    if flags["output"]:
        path = Path(flags["output"])
        if path.suffix.lower() not in (".csv", ".xlsx"):
            raise InputError("The name given to --output must end in .csv or .xlsx.")
        if not path.parent.is_dir():
            raise InputError(f"There is no folder {path.parent} for --output.")
        read = [flags[name] for name in flags if name.endswith("file") or name in _READ]
        if path.resolve() in [Path(file).resolve() for file in read if file]:
            raise InputError(f"--output would overwrite {path}, which is being read.")


def _options(loaded: Loaded, method: Method) -> dict[str, Any]:
    flags, reader = loaded.flags, loaded.reader
    options = {name: flags.get(name) for name in method.options} | {"seeds": loaded.people("seeds")}
    if flags["costs"]:
        options["costs"] = reader.amounts(flags["costs"], "cost")
    if flags["cascades"]:
        options["cascades"] = reader.cascades(flags["cascades"])
    return method.check_options(options)


def _constraints(loaded: Loaded) -> Constraints | None:
    if not any(loaded.flags[name] for name in _CONSTRAINTS):
        return None
    quotas = split_quotas(loaded.flags["quota"] or [])
    if quotas is not None and not loaded.sites:
        raise InputError("A quota needs each person's site, and the roster gives none.")
    return Constraints(
        excluded=loaded.people("exclude") or (),
        already_seeded=loaded.people("already_seeded") or (),
        sites=loaded.sites,
        quotas=quotas,
        weights=loaded.weights(),
    )


def _load_compiled_code(method: Method, model: Model) -> None:
    """So that `solve_seconds` is the method's own time."""
    warm_up()
    if method.name != "auto" or not model.sampled:
        pair = Network.from_indices(range(2), [0], [1])
        choose_seeds(
            pair, 1, 0.5 if model.takes_p else None, method=method.name, model=model, samples=8
        )
