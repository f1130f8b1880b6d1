"""Check that every pin has a wheel on every system, so that no user needs a compiler.

It asks the package index, and installs nothing: `make wheels`.
"""

import os
import subprocess
import sys
from itertools import product

SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "Mac with Apple silicon": "aarch64-apple-darwin",
    "Intel Mac": "x86_64-apple-darwin",
}
PYTHONS = ("3.11", "3.12", "3.13")
OLDEST_MACOS = "13.0"


def problem(file: str, system: str, python: str) -> str:
    resolve = [sys.executable, "-m", "uv", "pip", "compile", file, "--only-binary", ":all:"]
    done = subprocess.run(
        [*resolve, "--quiet", "--python-platform", SYSTEMS[system], "--python-version", python],
        # The system's certificates, as pip has them, for an index behind a company's proxy.
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS, "UV_NATIVE_TLS": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    return done.stderr if done.returncode else ""


if __name__ == "__main__":
    failed = False
    for system, python in product(SYSTEMS, PYTHONS):
        found = problem(sys.argv[1], system, python)
        print(f"{system}, Python {python}: {found or 'wheels for all'}")
        failed |= bool(found)
    sys.exit(failed)
