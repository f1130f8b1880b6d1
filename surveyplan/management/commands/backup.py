from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.utils import timezone

from solver.errors import InputError
from surveyplan import commands
from surveyplan.models import Study
from surveyplan.server.backup import back_up, contents, in_words
from surveyplan.server.database import is_behind
from surveyplan.studies.audit import audit


class Command(commands.Command):
    help = "Write all studies and accounts to one file. The server can keep running."
    # It must not migrate: the backup made before an upgrade is of the data as it was.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            nargs="?",
            default=".",
            help="the file to write, or a folder for a file named by the time (default: here)",
        )
        parser.add_argument("--force", action="store_true", help="replace a file that is there")

    def run(self, **options: Any) -> dict[str, Any]:
        path = Path(options["file"]).expanduser()
        if path.is_dir():
            path /= f"surveyplan-{timezone.now():%Y%m%dT%H%M%SZ}.zip"
        if not path.parent.is_dir():
            raise InputError(f"There is no folder {path.parent}.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file.")
        if path.exists() and not options["force"]:
            raise InputError(f"{path} is already there. Add --force to replace it.")
        rows = back_up(path, self.progress)
        try:
            for study in [] if is_behind() else Study.objects.all():
                audit(study, None, "backup.write")
        except OperationalError:
            # A database on a full disk is the one that most needs its backup.
            self.note("The backup is complete, but the audit log could not record it.")
        return {"file": str(path.absolute()), "bytes": path.stat().st_size, **contents(rows)}

    def show(self, result: dict[str, Any]) -> None:
        self.stdout.write(f"Wrote {result['file']}: {in_words(result)}.")
        self.stdout.write("It holds names and answers, unencrypted. Keep it as safe as the server.")
