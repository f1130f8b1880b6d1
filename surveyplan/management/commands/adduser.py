import sys
from getpass import getpass
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from solver.errors import InputError
from surveyplan import commands
from surveyplan.studies.accounts import users
from surveyplan.studies.tokens import issue_token


class Command(commands.Command):
    help = "Add a coordinator. For an account that exists, make a token or reset its password."
    needs_database = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the name to log in with")
        parser.add_argument(
            "--token", action="store_true", help="also make an API token, printed as the last line"
        )
        parser.add_argument("--email", default="", help="where a new account's reset links go")
        parser.add_argument(
            "--password-stdin",
            action="store_true",
            help="read the password from standard input instead of generating one",
        )
        parser.add_argument(
            "--reset-password",
            action="store_true",
            help="give an existing account a new password, and revoke its tokens",
        )

    def run(self, **options: Any) -> dict[str, Any]:
        user = users.find_user(options["name"])
        resetting, given = options["reset_password"], options["password_stdin"]
        if user is None and resetting:
            raise InputError(f"There is no account named {options['name']}.")
        if user and options["email"]:
            raise InputError(f"{user.username} exists, and can set an address under Account.")
        if user and not resetting and (given or not options["token"]):
            raise InputError(
                f"There is already an account named {user.username}. "
                "Add --reset-password for a new password, or --token alone for a new token."
            )
        password = _read_password() if given else users.new_password()
        created = user is None
        with transaction.atomic():
            if user is None:
                user = users.create_user(options["name"], password, options["email"])
            elif resetting:
                users.reset_password(user, password)
            token = issue_token(user=user, label="Command line") if options["token"] else None
        return {
            "name": user.username,
            "created": created,
            "password": password if (created or resetting) and not given else None,
            "token": token,
        }

    def show(self, result: dict[str, Any]) -> None:
        self.stdout.write(f"{'Added' if result['created'] else 'Updated'} {result['name']}.")
        if result["password"]:
            self.stdout.write(f"Password (shown only now): {result['password']}")
        if result["token"]:
            self.stdout.write(f"API token (shown only now):\n{result['token']}")


def _read_password() -> str:
    password = getpass() if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
    if not password:
        raise InputError("No password came on standard input.")
    return password
