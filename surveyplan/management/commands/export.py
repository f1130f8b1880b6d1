"""`surveyplan export`: a study's data as a file."""

import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from solver.errors import InputError
from surveyplan import commands
from surveyplan.exchange.exports import EXPORTS, export
from surveyplan.exchange.lookup import find_study


class Command(commands.Command):
    help = "Write a study's seeds, roster, reports, ties or other data to a file."
    needs_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", choices=EXPORTS)
        parser.add_argument(
            "file", type=Path, help="its ending says the format, such as .csv, .xlsx or .dta"
        )
        parser.add_argument("--study", required=True, help="its name or id")
        parser.add_argument("--force", action="store_true", help="replace the file if it exists")

    def run(self, **options: Any) -> dict[str, Any]:
        path, name = Path(options["file"]), options["name"]
        suffix, formats = path.suffix[1:].lower(), EXPORTS[name].formats
        if suffix not in formats:
            raise InputError(f"Give a file name that ends in .{' or .'.join(formats)}.")
        if path.exists() and not options["force"]:
            raise InputError(f"{path} exists. Give another name, or replace it with --force.")
        content = export(find_study(options["study"]), name, suffix, None)
        # It holds personal data, so other accounts on the machine may not read it.
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
            file.write(content)
        return {"file": str(path), "bytes": len(content)}

    def show(self, result: dict[str, Any]) -> None:
        self.stdout.write(f"Wrote {result['file']} ({result['bytes']:,} bytes).")
