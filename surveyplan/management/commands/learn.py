"""`surveyplan learn`: p, from who was seeded and who adopted."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.learning import learn
from solver.network import Network
from surveyplan import commands
from surveyplan.campaigns.findings import assumption_in_words, finding_in_words
from surveyplan.campaigns.outcome_files import Outcomes, read_outcomes
from surveyplan.files import read_network
from surveyplan.files.flags import add_file_flags, file_options
from surveyplan.files.sources import listed


class Command(commands.Command):
    help = "Estimate p, the chance that a tie passes it on, from a programme's outcomes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="the network")
        add(
            "--outcomes",
            required=True,
            metavar="FILE",
            help="columns id, seed (0 or 1), adopted (0, 1, or empty for unknown), perhaps site",
        )
        add("--directed", action="store_true", help="a source influences a target, and not back")
        add("--seed", type=int, default=0, metavar="N", help="the random seed (0)")
        add_file_flags(parser)

    def run(self, **flags: Any) -> dict[str, Any]:
        ties = read_network(
            flags["file"], directed=flags["directed"] or None, **file_options(flags)
        )
        outcomes = read_outcomes(
            flags["outcomes"],
            "seed",
            "adopted",
            encoding=flags["encoding"],
            keep_ids=flags["keep_ids"],
        )
        seeds, adopted = outcomes.require("seed"), outcomes.require("adopted")
        network, warnings = _with_everyone(ties.network, outcomes, flags["file"])
        if outcomes.left_out:
            warnings.append(f"{outcomes.table.name}: left out {listed(outcomes.left_out)}.")
        warnings = [*ties.warnings, *outcomes.table.warnings, *warnings]
        for warning in warnings:
            self.note(f"Warning: {warning}")

        def for_everyone(cells: list[Any], missing: Any) -> list[Any]:
            given = dict(zip(outcomes.ids, cells, strict=True))
            return [missing if given.get(who) is None else given[who] for who in network.labels]

        found = asdict(
            learn(
                network,
                for_everyone(seeds, False),
                for_everyone(adopted, np.nan),
                sites=outcomes.sites and for_everyone(outcomes.sites, ""),
                seed=flags["seed"],
                progress=self.progress,
            )
        )
        return found | {
            "summary": finding_in_words(found),
            "assumes": assumption_in_words(found["seeds_stand_out"]),
            "warnings": warnings,
        }

    def show(self, result: dict[str, Any]) -> None:
        say, (low, high) = self.console.print, result["ci90"]
        say(f"p = {result['p']:.3f} (90% interval {low:.3f} to {high:.3f})", style="bold")
        say(f"{result['summary']}\n{result['background']:.0%} adopt with no contact.\n")
        say(
            f"Seeds: {result['seeds']:,}. Others whose outcome is known: {result['outcomes']:,}, "
            f"of them tied to a seed: {result['exposed']:,}.\n{result['assumes']}"
        )


def _with_everyone(network: Network, outcomes: Outcomes, name: str) -> tuple[Network, list[str]]:
    """A list of ties leaves out those who have none, but their outcomes show the background."""
    tied = set(network.labels)
    outcomes.refuse_misspelt(tied, name)
    untied = [who for who in outcomes.ids if who not in tied]
    if len(untied) == len(outcomes.ids):
        raise InputError(
            f"No id of {outcomes.table.name}, such as “{untied[0]}”, is in {name}, whose ids look "
            f"like “{network.labels[0]}”. Use the same ids in both."
        )
    everyone = Network.from_indices(
        [*network.labels, *untied], *network.ties(), directed=network.directed
    )
    note = (
        f"{outcomes.table.name}: taken to have no ties, as {name} lacks them: {listed(untied, 5)}."
    )
    return everyone, [note] * bool(untied)
