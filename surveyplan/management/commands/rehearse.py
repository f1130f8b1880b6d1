"""`surveyplan rehearse`: plan a survey for a budget, and try it out."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from solver.checks import whole_number
from solver.errors import InputError
from solver.planning.brief import brief_from
from surveyplan import commands
from surveyplan.files import NetworkFile, Roster, read_network, read_roster
from surveyplan.files.flags import add_file_flags, file_options
from surveyplan.seeds import printing
from surveyplan.seeds.budget.options import COMPLETE, GIVEN, SETTINGS, TYPICAL
from surveyplan.seeds.budget.rehearsal_network import (
    RehearsalNetwork,
    names_in,
    questions_in,
    rehearsal_network_for,
    with_unlisted,
)
from surveyplan.seeds.budget.summary import METHOD_NAMES, summarise
from surveyplan.seeds.budget.words import NOT_EVERYONE, option_name
from surveyplan.seeds.from_network.flags import add_network_flags, chance
from surveyplan.seeds.options import add_flags
from surveyplan.templatetags.figures import span


class Command(commands.Command):
    help = "Propose a survey for a budget, and try it out on a known or a synthetic network."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_network_flags(parser)
        add_flags(parser, [each for each in SETTINGS if each.name not in ("p", "file", "model")])
        parser.add_argument(
            "--at-hand",
            type=int,
            metavar="N",
            help="with FILE: there is no list, so start from N people",
        )
        parser.add_argument(
            "--repeats", type=int, default=10, metavar="R", help="surveys to simulate (10)"
        )
        add_file_flags(parser)

    def run(self, **options: Any) -> dict[str, Any]:
        from solver.planning.proposal import propose

        p, column = chance(options)
        whole_number(options["seed"], "The random seed", 0)
        roster = self._roster(options)
        if options["population"] is not None:
            if roster is None or options["at_hand"] is not None:
                raise InputError(
                    "--population goes with a --roster of the people at hand, not --at-hand."
                )
            options["at_hand"] = len(roster.people)
        brief = brief_from(options | {"p": p})
        found = self._file(options, column)
        chosen = _network(options, roster, found)
        if brief.interviews > chosen.network.n:
            self._warn([f"There are only {chosen.network.n:,} people to interview. {NOT_EVERYONE}"])
        proposal, rehearsal = propose(
            chosen.network,
            brief,
            sites=chosen.sites,
            names=chosen.names,
            columns=_columns(roster, chosen),
            questions=questions_in(found, chosen.network.labels)
            if found and chosen.answers == GIVEN
            else None,
            repeats=options["repeats"],
            seed=options["seed"],
            threads=options["threads"],
            progress=self.progress,
        )
        summary = summarise(proposal, brief, chosen, population=brief.at_hand and chosen.network.n)
        runs = [asdict(run) for run in rehearsal.runs]
        return summary | {"full_information": rehearsal.full_information, "runs": runs}

    def _roster(self, options: dict[str, Any]) -> Roster | None:
        file = options["file"]
        if bool(file) == (options["contacts"] is not None) or not (file or options["roster"]):
            raise InputError("Give either a network FILE, or --roster and --contacts.")
        if not options["roster"]:
            return None
        # The flags for reading describe FILE where there is one.
        roster = read_roster(options["roster"], **({} if file else file_options(options)))
        self._warn(roster.warnings)
        return roster

    def _file(self, options: dict[str, Any], column: str | None) -> NetworkFile | None:
        file, given = options["file"], options["answers"] == GIVEN
        if given and (column or not file or options["reverse"]):
            raise InputError(
                "--answers given needs a FILE of who named whom, and takes neither --reverse nor a "
                "column as --p. Say which column holds the respondent with --column source=HEADING."
            )
        if not file:
            return None
        how = {"directed": options["directed"] or None, "weight": column, "questions": given}
        found = read_network(file, **how, **file_options(options))
        self._warn(found.warnings)
        if not found.network.tie_count:
            raise InputError("The network has no ties, so there is nothing to survey.")
        return found

    def _warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            self.note(f"Warning: {warning}")

    def show(self, result: dict[str, Any]) -> None:
        plan, words, say = result["plan"], result["words"], self.console.print
        say(" ".join(filter(None, map(words.get, ("basis", "caution", "no_list")))), end="\n\n")
        lines = {
            "Plan": words["waves"],
            "PROBE": f"{plan['initial_nodes']:,} initial nodes, rounds {plan['rounds']}, "
            f"p′ {plan['probe_probability']:g}, cap {plan['cap'] or 'none'}",
            **{
                name.title(): span(result[name])
                for name in ("interviews", "waves", "days", "trips")
            },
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
        methods = ("recommended", "most_named", "one_hop", "random")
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


def _network(
    options: dict[str, Any], roster: Roster | None, file: NetworkFile | None
) -> RehearsalNetwork:
    answers, ids, sites = options["answers"] or (COMPLETE if file else TYPICAL), None, []
    if roster is not None:
        ids, sites = [one.id for one in roster.people], [one.site for one in roster.people]
        if options["population"] is not None:
            ids, sites = with_unlisted(ids, sites, options["population"])
    return rehearsal_network_for(
        ids,
        sites,
        example=(names_in(file) if answers == GIVEN else file.network) if file else None,
        contacts=options["contacts"],
        directed=options["directed"],
        seed=options["seed"],
        answers=answers,
    )


def _columns(roster: Roster | None, chosen: RehearsalNetwork) -> dict[str, list[str]] | None:
    """They say something of who is tied to whom only on the roster's own network."""
    if roster is None or chosen.basis != "own" or chosen.network.n != len(roster.people):
        return None
    names = sorted({name for person in roster.people for name in person.attributes})
    return {name: [person.attributes.get(name, "") for person in roster.people] for name in names}
