"""What every command shares: --json, progress on standard error, and plain errors."""

import json
import os
import sys
import time
from argparse import SUPPRESS
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import InterfaceError, OperationalError

from solver.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

DJANGO_FLAGS = {"version", "verbosity", "settings", "pythonpath", "no_color", "force_color"}


class Command(BaseCommand):
    """Subclasses write `add_arguments`, `run` and `show`."""

    needs_database = False
    requires_system_checks: list[str] = []

    def run(self, **options: Any) -> dict[str, Any]:
        """Do the work and return what --json prints."""
        raise NotImplementedError

    def show(self, result: dict[str, Any]) -> None:
        """Print the result for a person, through `self.console` or `self.stdout`."""
        raise NotImplementedError

    @cached_property
    def console(self) -> "Console":
        """Standard output. Markup is off because ids and names may hold square brackets."""
        from rich.console import Console

        return Console(file=self.stdout._out, markup=False, highlight=False, emoji=False)

    def note(self, message: str) -> None:
        """Say something that is not part of the result, such as a warning."""
        self._clear_progress()
        self.stderr.write(message, style_func=str)

    def progress(self, share: float, message: str) -> None:
        """A `solver.work.Progress`: one changing line on a terminal, a few lines elsewhere."""
        terminal = self.stderr.isatty()
        if self._quiet or time.monotonic() - self._progress_at < (0.1 if terminal else 2):
            return
        self._progress_at = time.monotonic()
        line = f"{share:4.0%} {message}"
        if terminal:
            # Spaces wipe the last line, since an older Windows console prints escape codes.
            self.stderr.write(f"\r{line:{self._progress_width or 1}}", style_func=str, ending="")
            self.stderr.flush()
            self._progress_width = len(line)
        else:
            self.note(line)

    _quiet = False
    _progress_at = 0.0
    _progress_width = 0

    def _clear_progress(self) -> None:
        if self._progress_width:
            self.stderr.write(f"\r{' ' * self._progress_width}\r", style_func=str, ending="")
            self._progress_width = 0

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # An abbreviation that works today would break as soon as a flag is added.
        parser = super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        for action in parser._actions:
            if action.dest in DJANGO_FLAGS:
                action.help = SUPPRESS

        def refuse(message: str) -> NoReturn:
            parser.exit(2, f"Error: {message}. See `{parser.prog} --help`.\n")

        if self._called_from_command_line:
            parser.error = refuse  # type: ignore[method-assign]
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        self._called_from_command_line = True
        options = vars(self.create_parser(argv[0], argv[1]).parse_args(argv[2:]))
        try:
            self.execute(**options)
            sys.stdout.flush()
        except CommandError as error:
            if options["traceback"]:
                raise
            self.stderr.write(f"Error: {error}")
            sys.exit(error.returncode)
        except KeyboardInterrupt:
            self.note("Stopped.")
            sys.exit(130)
        except BrokenPipeError:
            # The reader, such as `head`, has seen enough; Python would complain again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)

    def handle(self, *args: Any, **options: Any) -> None:
        self._quiet = options["verbosity"] == 0
        self._progress_at = time.monotonic()
        try:
            if self.needs_database:
                from surveyplan.server.database import migrate

                migrate()
            result = self.run(**options)
        except InputError as error:
            raise CommandError(str(error)) from error
        except (OperationalError, InterfaceError) as error:
            reason = str(error).strip().partition("\n")[0]
            raise CommandError(f"The database cannot be used: {reason}") from error
        except MemoryError as error:
            raise CommandError("This needs more memory than the machine has free.") from error
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f": {error.filename}" if error.filename else ""
            raise CommandError(f"{error.strerror or error}{place}") from error
        finally:
            self._clear_progress()
        if options["json"]:
            self.stdout.write(json.dumps(result, default=_plain))
        else:
            self.show(result)


def _plain(value: Any) -> Any:
    """NumPy values as numbers and lists; uuids, paths and dates as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
