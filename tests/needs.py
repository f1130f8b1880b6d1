"""What a test needs from the machine. Where it is missing the test skips; in CI it fails.

The reference data is no part of the project, so its tests skip without it, in CI too.
"""

import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
NO_SHARED = "needs the reference data in ../shared"

#: Without these, Chromium calls home at every start.
BROWSER_ARGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}", pytrace=False)
    pytest.skip(f"needs {what}", allow_module_level=True)


def program(what, *names):
    """The path of the first of these programs that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or missing(what)


def browser():
    """The path of Chromium, for Playwright's `executable_path`.

    The headless shell is the same engine without the windows, which are slow to open.
    """
    mac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", mac)
    return program("Chromium", *names)


def shared(path):
    """A file of the reference data that lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED, allow_module_level=True)
    return SHARED / path if (SHARED / path).exists() else missing(f"../shared/{path}")


def unix():
    if os.name != "posix":
        missing("Unix's signals and file locks")


def java():
    return program("Java", "java")


def node():
    return program("Node.js", "node")


def redis():
    """The path of redis-server. Tests start their own, so that they may also stop it."""
    return program("Redis", "redis-server")


def postgres():
    """The folder of PostgreSQL's programs. Tests start their own server from it."""
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), reverse=True)
    return Path(program("PostgreSQL", *debian, "initdb")).resolve().parent


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _no_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skip_in_ci((yield))


def _no_skip_in_ci(report):
    """Catches the skips that do not go through `missing`."""
    if report.skipped and os.environ.get("CI") and NO_SHARED not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"Nothing may skip in CI: {report.longrepr}"
    return report
