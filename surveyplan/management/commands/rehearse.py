"""`surveyplan rehearse`: plan a survey for a budget, and try it out."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from rich.table import Column, Table

from solver.checks import whole_number
from solver.errors import InputError
from solver.planning.brief import brief_from
from surveyplan import commands
from surveyplan.files import read_network, read_roster
from surveyplan.files.flags import add_file_flags, file_options
from surveyplan.seeds.budget.rehearsal_network import RehearsalNetwork, rehearsal_network_for
from surveyplan.seeds.budget.summary import METHOD_NAMES, option_name, span, summarise
from surveyplan.seeds.from_network.flags import chance


class Command(commands.Command):
    help = "Propose a survey for a budget, and try it out on a known or a synthetic network."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", nargs="?", metavar="FILE", help="the network, a pilot, or a similar one")
        add("--k", type=int, required=True, help="how many seeds")
        add("--p", required=True, help="a number, wc (1 / in-degree), or a column's name")
        add("--interviews", type=int, required=True, metavar="B", help="the budget")
        add("--repeats", type=int, default=10, metavar="R", help="surveys to simulate (10)")
        add("--model", choices=("ic", "lt"), default="ic")
        add("--directed", action="store_true", help="a source influences a target")
        add("--seed", type=int, default=0, metavar="N", help="the random seed (0)")
        add("--threads", type=int, metavar="N")
        add = parser.add_argument_group("the study").add_argument
        add("--roster", metavar="FILE", help="the people to plan for, and their sites")
        add("--contacts", type=float, metavar="N", help="with --roster and no network: roughly")
        add("--p-low", type=float, metavar="P", help="the lowest likely p")
        add("--p-high", type=float, metavar="P", help="the highest likely p; the plan probes at it")
        add("--non-response", type=float, metavar="SHARE", help="from 0 to 0.9 (0)")
        add("--enumerators", type=int, metavar="N", help="the size of the team (4)")
        add("--visits-a-day", type=int, metavar="N", help="for each enumerator (8)")
        add = parser.add_argument_group("the value of information").add_argument
        for thing in ("interview", "round", "seed"):
            add(f"--cost-{thing}", type=float, metavar="X", help=f"the cost of one {thing} (0)")
        add("--value-adopter", type=float, metavar="X", help="the value of reaching one person")
        add_file_flags(parser)

    def run(self, **options: Any) -> dict[str, Any]:
        from solver.planning.proposal import propose

        p, column = chance(options["p"])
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
        grid = Table.grid(Column(min_width=14), Column())
        for line in lines.items():
            grid.add_row(*line)
        say(grid)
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
            figures = (Column(heading, justify="right") for heading in header[1:])
            table = Table(header[0], *figures, box=None, pad_edge=False)
            for row in rows:
                table.add_row(*row)
            self.console.print("", table, "")
