from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from surveyplan import commands
from surveyplan.models import Study
from surveyplan.server.backup import contents, in_words, restore
from surveyplan.studies.audit import audit


class Command(commands.Command):
    help = "Load a backup into an empty database, SQLite or PostgreSQL, whichever it came from."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a file that `surveyplan backup` wrote")

    def run(self, **options: Any) -> dict[str, Any]:
        rows = restore(Path(options["file"]).expanduser(), self.progress)
        for study in Study.objects.all():
            audit(study, None, "backup.restore")
        return contents(rows)

    def show(self, result: dict[str, Any]) -> None:
        self.stdout.write(f"Restored {in_words(result)}.")
        self.stdout.write("Passwords and phones' tokens work as they did when the backup was made.")
