"""The account that owns the demo studies."""

import itertools
import json

from django.contrib.auth.models import User

from surveyplan.demo.first_run import login_file
from surveyplan.server.backup import whole_or_not_at_all
from surveyplan.studies.accounts.users import create_user, find_user, new_password


def demo_login() -> tuple[User, str | None]:
    """The account and its generated password, or None once its owner has chosen another.

    The password is kept in the private data folder, so that every run can print the same one.
    An account that the demo did not make is never touched.
    """
    path = login_file()
    if path.exists():
        kept = json.loads(path.read_bytes())
        user = find_user(kept["name"])
        if user and user.date_joined.isoformat()[:19] == kept["joined"]:
            return user, kept["password"] if user.check_password(kept["password"]) else None
    names = itertools.chain(["demo"], (f"demo{number}" for number in itertools.count(2)))
    password = new_password()
    user = create_user(next(name for name in names if not find_user(name)), password)
    kept = {
        "name": user.username,
        "password": password,
        "joined": user.date_joined.isoformat()[:19],
    }
    with whole_or_not_at_all(path) as file:
        file.write(json.dumps(kept).encode())
    return user, password
