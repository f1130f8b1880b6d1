"""`surveyplan rehearse`: plan a survey for a budget, and try it out."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from solver.checks import whole_number
from solver.errors import InputError
from solver.planning.brief import brief_from
from surveyplan import commands
from surveyplan.files import read_network, read_roster
from surveyplan.files.flags import add_file_flags, file_options
from surveyplan.seeds import printing
from surveyplan.seeds.budget.options import SETTINGS
from surveyplan.seeds.budget.rehearsal_network import RehearsalNetwork, rehearsal_network_for
from surveyplan.seeds.budget.summary import METHOD_NAMES, option_name, span, summarise
from surveyplan.seeds.from_network.flags import add_network_flags, chance
from surveyplan.seeds.options import add_flags


class Command(commands.Command):
    help = "Propose a survey for a budget, and try it out on a known or a synthetic network."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_network_flags(parser)
        add_flags(parser, [each for each in SETTINGS if each.name not in ("p", "file")])
        parser.add_argument(
            "--repeats", type=int, default=10, metavar="R", help="surveys to simulate (10)"
        )
        add_file_flags(parser)

    def run(self, **options: Any) -> dict[str, Any]:
        from solver.planning.proposal import propose

        p, column = chance(options)
        brief = brief_from(options | {"p": p})
        whole_number(options["seed"], "The random seed", 0)
        network, sites, basis = self._ground(options, column)
        proposal, rehearsal = propose(
            network,
            brief,
            sites=sites,
            repeats=options["repeats"],
            seed=options["seed"],
            threads=options["threads"],
            progress=self.progress,
        )
        summary = summarise(proposal, people=network.n, k=brief.k, basis=basis, sites=bool(sites))
        runs = [asdict(run) for run in rehearsal.runs]
        return summary | {"full_information": rehearsal.full_information, "runs": runs}

    def _ground(self, options: dict[str, Any], column: str | None) -> RehearsalNetwork:
        file, contacts, example = options["file"], options["contacts"], None
        if bool(file) == (contacts is not None) or not (file or options["roster"]):
            raise InputError("Give either a network FILE, or --roster and --contacts.")
        if file:
            directed = options["directed"] or None
            found = read_network(file, directed=directed, weight=column, **file_options(options))
            example = found.network
            self._warn(found.warnings)
            if not example.tie_count:
                raise InputError("The network has no ties, so there is nothing to survey.")
            if not options["roster"]:
                return RehearsalNetwork(
                    example, None, f"Rehearsed on a network of {example.n:,} people."
                )
        # The flags for reading describe FILE where there is one.
        roster = read_roster(options["roster"], **({} if file else file_options(options)))
        self._warn(roster.warnings)
        return rehearsal_network_for(
            [person.id for person in roster.people],
            [person.site for person in roster.people],
            example=example,
            contacts=contacts,
            directed=options["directed"],
            seed=options["seed"],
        )

    def _warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            self.note(f"Warning: {warning}")

    def show(self, result: dict[str, Any]) -> None:
        plan, words, say = result["plan"], result["words"], self.console.print
        say(words["basis"], end="\n\n")
        lines = {
            "Plan": f"{plan['initial_nodes']:,} initial people, rounds {plan['rounds']}, "
            f"p′ {plan['probe_probability']:g}, cap {plan['cap'] or 'none'}",
            "Then": words["waves"],
            **{name.title(): span(result[name]) for name in ("interviews", "waves", "days")},
            "Edge queries": span(result["edge_queries"]),
        }
        say(printing.facts(lines))
        most = result["reach"]["full_information"]["mean"]
        self._table(
            ["Method", "People reached", "Range", "Of full information"],
            [
                [name, f"{reach['mean']:,.1f}", span(reach), f"{reach['mean'] / most:.1%}"]
                for key, name in METHOD_NAMES.items()
                for reach in [result["reach"][key]]
            ],
        )
        say(words["reach"])
        methods = ("recommended", "one_hop", "random")
        self._table(
            ["If p is", *(METHOD_NAMES[method] for method in methods)],
            [[f"{row['p']:g}", *(f"{row[m]:,.1f}" for m in methods)] for row in result["across_p"]],
        )
        if result["value"]:
            self._table(
                ["Survey", "Best k", "People reached", "Net benefit"],
                [
                    [option_name(peak["method"], peak["interviews"])]
                    + [f"{peak[figure]:,.0f}" for figure in ("k", "reach", "net")]
                    for peak in result["value"]["peaks"]
                ],
            )
            say(words["value"])
        say("\n" + words["theorem"])

    def _table(self, header: list[str], rows: list[list[str]]) -> None:
        if rows:
            self.console.print("", printing.table(header, rows), "")
