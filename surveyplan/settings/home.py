"""The environment, and the private folder that holds an installation's data."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_dir

env = environ.Env()


def _private_home() -> Path:
    home = Path(env.str("SURVEYPLAN_HOME", "") or user_data_dir("surveyplan"))
    home = home.expanduser().absolute()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        mode = home.stat().st_mode
        # A sticky folder, such as /tmp, is everyone's: closing it would break the machine.
        if mode & 0o1000:
            raise ImproperlyConfigured(
                f"{home} is shared by all users. Set SURVEYPLAN_HOME to a folder of its own."
            )
        if mode & 0o077:
            home.chmod(0o700)
    except OSError as error:
        raise _unusable(home, error) from error
    return home


def _unusable(home: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"Cannot keep data in {home}: {error.strerror}. "
        "Set SURVEYPLAN_HOME to a folder that you own."
    )


HOME = _private_home()


def stored_secret_key() -> str:
    """This installation's own key, made on first use."""
    path = HOME / "secret_key"
    try:
        if not path.exists():
            with tempfile.TemporaryDirectory(dir=HOME) as folder:
                draft = Path(folder, "draft")
                draft.touch(0o600)
                with draft.open("w", encoding="ascii") as file:
                    file.write(secrets.token_urlsafe(50))
                    file.flush()
                    os.fsync(file.fileno())
                # A link appears whole or not at all, so processes that start together agree.
                with suppress(FileExistsError):
                    os.link(draft, path)
        return path.read_text(encoding="utf-8").strip()
    except OSError as error:
        raise _unusable(HOME, error) from error
