import secrets
from argparse import ArgumentParser
from dataclasses import fields
from pathlib import Path
from statistics import fmean
from typing import Any

from rich.table import Table

from solver.checks import whole_number
from solver.errors import InputError
from solver.work import between
from surveyplan import commands
from surveyplan.demo.campaign import campaign_summary, run_campaign
from surveyplan.demo.compiling import compile_the_rest
from surveyplan.demo.first_run import is_first_demo
from surveyplan.demo.login import demo_login
from surveyplan.demo.running import Settings, finish, finished_demo, run_survey
from surveyplan.demo.villages import Villages, synthetic_villages, villages_from
from surveyplan.files import read_network, read_roster
from surveyplan.files.flags import add_file_flags, file_options
from surveyplan.seeds.budget.options import COMPLETE, GIVEN, TYPICAL
from surveyplan.seeds.budget.summary import METHOD_NAMES

VILLAGES_SEED = 1


class Command(commands.Command):
    help = "Run a whole survey with simulated enumerators, and compare the ways to choose seeds."
    needs_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--network", metavar="FILE", help="the ties to survey (default: synthetic villages)")
        add("--roster", metavar="FILE", help="the network's people, with their sites and columns")
        add(
            "--answers",
            choices=[TYPICAL, GIVEN, COMPLETE],
            help="what respondents say: a few one-sided names (the default for the synthetic "
            "villages), their own rows of a file of who named whom, or every contact (the "
            "default for a file)",
        )
        add("--directed", action="store_true", help="the source of a tie influences its target")
        add("--k", type=int, default=Settings.k, help="seeds to choose (default: %(default)s)")
        add("--p", type=float, default=Settings.p, help="p to analyse at (default: %(default)s)")
        add(
            "--probe-probability",
            type=float,
            default=Settings.probe_probability,
            metavar="P",
            help="p′ to trace at (default: %(default)s)",
        )
        add("--interviews", type=int, help="the budget (default: a fifth of the people)")
        add("--repeats", type=int, default=1, help="surveys to run; their mean is printed")
        add("--seed", type=int, help="repeat an earlier survey")
        add_file_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self._first = is_first_demo() and options["verbosity"]
        if self._first:
            self.note("The first demo sets up the database and compiles the solver.")
        super().handle(*args, **options)

    def run(self, **options: Any) -> dict[str, Any]:
        settings = Settings(**{field.name: options[field.name] for field in fields(Settings)})
        repeats = whole_number(options["repeats"], "The number of repeats")
        seed = secrets.randbelow(10**6) if options["network"] else VILLAGES_SEED
        seed = seed if options["seed"] is None else whole_number(options["seed"], "The seed", 0)
        villages = self._villages(options, seed)
        user, password = demo_login()
        # The plain demo is made once, however often it is asked for.
        plain = not options["network"] and settings == Settings()
        analyses = []
        for run in range(repeats):
            progress = between(self.progress, run / repeats, (run + 1) / repeats)
            analysis = finished_demo(user, villages, settings, seed + run) if plain else None
            if analysis is None:
                analysis = run_survey(
                    user, villages, settings, seed + run, between(progress, 0.1, 0.4)
                )
                if self._first and not run:
                    self.note("Compiling the solver, which is needed only once.")
                    compile_the_rest()
                finish(analysis.job, between(progress, 0.5, 1 if run else 0.8))
                if not run:
                    delivering = between(progress, 0.8, 1)
                    run_campaign(user, analysis, villages.network, settings.p, seed, delivering)
            analyses.append(analysis)
        results = [analysis.job.result or {} for analysis in analyses]
        return {
            "study": analyses[0].study_id,
            "note": villages.note,
            "synthetic": not options["network"],
            "people": villages.network.n,
            "k": settings.k,
            "p": settings.p,
            "probe_probability": settings.probe_probability,
            "seed": seed,
            "repeats": repeats,
            "interviews": fmean(result["fieldwork"]["interviews"] for result in results),
            "edge_queries": fmean(result["fieldwork"]["edge_queries"] for result in results),
            "spread": _means(results, "mean"),
            "share": _means(results, "share"),
            "seeds": results[0]["seeds"],
            "campaign": campaign_summary(analyses[0]),
            "login": {"name": user.username, "password": password},
        }

    def _villages(self, options: dict[str, Any], seed: int) -> Villages:
        path, answers, directed = options["network"], options["answers"], options["directed"]
        if not path:
            if answers == GIVEN or options["roster"]:
                raise InputError("--answers given and --roster go with --network FILE.")
            return synthetic_villages(VILLAGES_SEED, answers or TYPICAL)
        if answers == GIVEN and options["reverse"]:
            raise InputError(
                "With --answers given, name the respondent by --column source=HEADING."
            )
        how = {"directed": directed or None, "questions": answers == GIVEN}
        file = read_network(path, **how, **file_options(options))
        roster = read_roster(options["roster"]) if options["roster"] else None
        for warning in [*file.warnings, *(roster.warnings if roster else ())]:
            self.note(warning)
        return villages_from(Path(path).name, file, roster, answers or COMPLETE, directed, seed)

    def show(self, result: dict[str, Any]) -> None:
        mean = f" (mean of {result['repeats']} surveys)" if result["repeats"] > 1 else ""
        self.stdout.write(
            f"{result['note']}\n"
            f"Traced at p′ = {result['probe_probability']:g} and analysed at p = {result['p']:g}, "
            f"for {result['k']} seeds (--seed {result['seed']}).\n\n"
            f"Interviews: {result['interviews']:,.0f} of {result['people']:,} people "
            f"({result['interviews'] / result['people']:.1%}){mean}\n"
            f"Edge queries: {result['edge_queries']:,.0f}\n"
        )
        table = Table("Method", box=None, pad_edge=False)
        table.add_column("Spread (people)", justify="right")
        table.add_column("Share of full information", justify="right")
        for method, spread in sorted(result["spread"].items(), key=lambda item: -item[1]):
            table.add_row(METHOD_NAMES[method], f"{spread:,.1f}", f"{result['share'][method]:.1%}")
        self.console.print(table)
        if (campaign := result["campaign"]) and (adopted := campaign["adopted"]):
            self.stdout.write(
                f"\nThe seeds were then invited. Of {campaign['answered']:,} others asked later, "
                f"{adopted['value']:.0%} had adopted."
            )
            if campaign["estimate"]:
                self.stdout.write(campaign["estimate"]["summary"])
        login = result["login"]
        self.stdout.write(
            "\nTo see it, open the address that `surveyplan serve` prints "
            "(http://127.0.0.1:8000 by default).\n"
            f"User name: {login['name']}\n"
            f"Password: {login['password'] or '(the one that you chose)'}"
        )


def _means(results: list[dict[str, Any]], figure: str) -> dict[str, float]:
    return {
        method: fmean(result["scores"][method][figure] for result in results)
        for method in results[0]["scores"]
    }
