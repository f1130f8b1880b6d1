"""`surveyplan import`: a roster, a reference network or interviews, into a study."""

from argparse import ArgumentParser
from typing import Any

from surveyplan import commands
from surveyplan.exchange.imports import KINDS, answer, in_words, prepare
from surveyplan.exchange.lookup import find_study
from surveyplan.exchange.reference_import import DIRECTIONS
from surveyplan.files.accounts import columns_in_words
from surveyplan.files.flags import add_file_flags, add_number_flag, file_options


class Command(commands.Command):
    help = "Import a roster, a reference network or interviews into a study."
    needs_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=KINDS)
        parser.add_argument("files", nargs="+", metavar="FILE", help="several are read together")
        parser.add_argument("--study", required=True, help="its name or id")
        parser.add_argument("--dry-run", action="store_true", help="check, and store nothing")
        parser.add_argument("--direction", choices=DIRECTIONS, help="of a reference's ties")
        parser.add_argument("--weight", metavar="HEADING", help="keep a reference's weights")
        parser.add_argument(
            "--allow-unknown",
            action="store_true",
            help="people not on the roster: a reference adds them, reports are kept for review",
        )
        add_number_flag(parser)
        add_file_flags(parser)

    def run(self, **options: Any) -> dict[str, Any]:
        pending = prepare(
            find_study(options["study"]),
            options["kind"],
            options["files"],
            self.progress,
            direction=options["direction"],
            weight=options["weight"],
            allow_unknown=options["allow_unknown"],
            **file_options(options),
        )
        counts = pending.counts if options["dry_run"] else pending.store(None)
        return {
            "kind": options["kind"],
            "stored": not options["dry_run"],
            **answer(pending, counts),
        }

    def show(self, result: dict[str, Any]) -> None:
        for line in columns_in_words(result["columns_read"]):
            self.note(f"Columns, {line}")
        for warning in result["warnings"]:
            self.note(f"Warning: {warning}")
        verb, kind = "Imported" if result["stored"] else "Would import", result["kind"]
        self.stdout.write(f"{verb} the {KINDS[kind].title}: {in_words(kind, result)}.")
