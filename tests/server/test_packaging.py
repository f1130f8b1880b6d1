import ast
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.services import ROOT, Server

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]


def pins(file):
    """By name, those that hold on this machine."""
    lines = [line for line in (ROOT / file).read_text().splitlines() if not line.startswith("#")]
    return {canonicalize_name(pin.name): str(pin.specifier) for pin in here(lines)}


def here(lines):
    return [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate()]


@pytest.mark.parametrize(
    ("file", "declared"),
    [("requirements.txt", PROJECT["dependencies"]), ("requirements-dev.txt", EXTRAS)],
)
def test_what_is_declared_is_pinned(file, declared):
    pinned = pins(file)
    for wanted in here(declared):
        pin = pinned.get(canonicalize_name(wanted.name), "")
        assert pin.startswith("=="), f"{wanted.name} is not in {file}: run `make pins`"
        assert pin[2:] in wanted.specifier


def test_the_tests_run_on_the_versions_that_users_get():
    assert pins("requirements.txt").items() <= pins("requirements-dev.txt").items()


def test_whatever_the_product_imports_is_installed_with_it():
    ours = {"api", "solver", "surveyplan"}
    imported = set()
    for path in (path for package in ours for path in (ROOT / package).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [
            node
            for node in tree.body
            if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
        ]
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                imported |= {name.name.partition(".")[0] for name in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers, pinned = packages_distributions(), set(pins("requirements.txt"))
    assert not [
        module
        for module in imported - ours - sys.stdlib_module_names
        if not pinned & set(map(canonicalize_name, providers.get(module, [])))
    ]


def test_the_wheel_serves_pages_and_static_files_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    [scripts] = site.glob("*.dist-info/entry_points.txt")
    assert "surveyplan = surveyplan.cli:main" in scripts.read_text()
    assert (site / "surveyplan/locale/fr/LC_MESSAGES/django.mo").is_file()
    (site / "surveyplan/static/from-the-wheel.txt").write_text("yes")

    with Server("--web", 1, "--workers", 0, cwd=site) as server:
        assert server.call("GET", "/static/from-the-wheel.txt").text == "yes"
        assert server.call("GET", "/static/web/site.css").ok
        assert 'type="password"' in server.call("GET", "/").text
