"""`surveyplan inspect`: what a file holds, as the other commands would read it."""

from argparse import ArgumentParser
from collections import Counter
from typing import Any

import numpy as np

from solver.errors import InputError
from surveyplan import commands
from surveyplan.files import NetworkFile, Roster, read_network, read_roster
from surveyplan.files.accounts import as_json, columns_in_words
from surveyplan.files.flags import add_file_flags, add_number_flag, file_options
from surveyplan.files.networks import NotTies
from surveyplan.files.sources import listed


class Command(commands.Command):
    help = "Show what a network or roster file holds, and anything that is unclear in it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="several are read together")
        parser.add_argument("--roster", action="store_true", help="the file lists people")
        parser.add_argument("--directed", action="store_true", help="a source influences a target")
        parser.add_argument("--weight", metavar="HEADING", help="check this column of weights too")
        add_number_flag(parser)
        add_file_flags(parser)

    def run(self, **options: Any) -> dict[str, Any]:
        files, reading = options["files"], file_options(options) | {"only_file": True}
        of_ties = [f"--{name}" for name in ("directed", "weight") if options[name]]
        if options["roster"] or options["number"]:
            if of_ties:
                raise InputError(f"A roster has no ties, so {of_ties[0]} does not apply to it.")
            return _roster(read_roster(files, **reading))
        directed = options["directed"] or None
        try:
            found = read_network(files, directed=directed, weight=options["weight"], **reading)
        except NotTies as error:
            if of_ties or any(options[name] for name in ("relation", "nobody", "reverse")):
                raise
            roster = read_roster(files, **reading)
            roster.warnings.insert(0, str(error))
            return _roster(roster)
        return _network(found)

    def show(self, result: dict[str, Any]) -> None:
        lines = {"Layout": result["layout"], "People": f"{result['people']:,}"}
        if result["layout"] == "roster":
            sites = result["sites"].items()
            lines["Sites"] = listed(f"{site} ({size:,})" for site, size in sites)
        else:
            lines["Ties"] = f"{result['ties']:,} {'directed' if result['directed'] else 'mutual'}"
            lines["No ties"] = f"{result['isolates']:,} of the people"
        lines["Columns"] = f"\n{'':11}".join(columns_in_words(result["columns_read"]))
        lines["Ids"] = listed(result["ids"], 8)
        for label, text in lines.items():
            if text:
                self.stdout.write(f"{label:<10} {text}")
        for warning in result["warnings"]:
            self.stdout.write(f"Warning: {warning}")


def _roster(roster: Roster) -> dict[str, Any]:
    return {
        "layout": "roster",
        "people": len(roster.people),
        "ties": 0,
        "sites": Counter(person.site for person in roster.people if person.site),
        "attributes": roster.attribute_keys,
        "columns": roster.columns,
        "columns_read": as_json(roster.accounts),
        "ids": [person.id for person in roster.people],
        "names": [person.name for person in roster.people],
        "warnings": roster.warnings,
    }


def _network(found: NetworkFile) -> dict[str, Any]:
    network, weights = found.network, found.network.tie_weights()
    tied = np.zeros(network.n, np.bool_)
    for ends in network.ties():
        tied[ends] = True
    return {
        "layout": found.layout,
        "people": network.n,
        "ties": network.tie_count,
        "directed": network.directed,
        "isolates": int(network.n - tied.sum()),
        "total_weight": None if weights is None else float(weights.sum()),
        "columns": found.columns,
        "columns_read": as_json(found.accounts),
        "ids": list(network.labels),
        "warnings": found.warnings,
    }
