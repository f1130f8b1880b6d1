"""The `surveyplan` command: our own commands first, and all of Django's behind them."""

import io
import os
import sys
from contextlib import ExitStack
from importlib import import_module

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from surveyplan import __version__
from surveyplan.demo.first_run import compiling_elsewhere
from surveyplan.processes import collect_less_often

#: These load neither the web stack nor the data folder, so they start fast and write nothing.
FILE_COMMANDS = {
    "inspect": "Show what a network or roster file holds",
    "seeds": "Choose seeds on a fully known network",
    "spread": "Simulate how far given seeds spread",
    "rehearse": "Try out a survey on a known network",
    "learn": "Estimate p from who was seeded and who adopted",
}
STUDY_COMMANDS = {
    "serve": "Run the web pages, the API and background jobs",
    "demo": "Run a whole survey on demo data and compare the methods",
    "adduser": "Add a coordinator",
    "import": "Load a roster, a reference network or interviews into a study",
    "export": "Write a study's seeds, roster, reports or ties to a file",
    "backup": "Write all data to one file, also while serving",
    "restore": "Load a backup into an empty database",
    "worker": "Run background jobs for a server elsewhere",
}


def overview() -> str:
    lines = ["Plan a link-tracing survey, collect it, and choose whom to seed.", ""]
    lines += ["Usage: surveyplan COMMAND [options]", ""]
    for title, commands in (("Run studies", STUDY_COMMANDS), ("Work on files", FILE_COMMANDS)):
        lines += [title, *(f"  {name:<10}{text}" for name, text in commands.items()), ""]
    lines.append("`surveyplan COMMAND --help` gives a command's options.")
    lines.append("`surveyplan help --all` lists every command, with Django's (migrate, check...).")
    return "\n".join(lines)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show a name must not stop the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    collect_less_often()
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(overview())
    elif arguments in (["--version"], ["version"]):
        print(f"surveyplan {__version__}")
    elif arguments[0] in FILE_COMMANDS:
        settings.configure(USE_I18N=False)
        module = import_module(f"surveyplan.management.commands.{arguments[0]}")
        module.Command().run_from_argv(["surveyplan", *arguments])
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyplan.settings")
        with ExitStack() as stack:
            try:
                if arguments[0] == "demo":
                    stack.enter_context(compiling_elsewhere())
                django.setup()
            except ImproperlyConfigured as error:
                sys.exit(f"Error: {error}")
            execute_from_command_line(
                ["surveyplan", *(["help"] if arguments == ["help", "--all"] else arguments)]
            )
