"""Finding the files that every area names alike, such as `tasks.py`."""

from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).parent


@cache
def modules_named(name: str) -> list[ModuleType]:
    """Each area's module of this name, so that shared code need not know which areas exist."""
    files = sorted(_PACKAGE.glob(f"*/**/{name}.py"))
    parts = (file.relative_to(_PACKAGE.parent).with_suffix("").parts for file in files)
    return [import_module(".".join(names)) for names in parts]
