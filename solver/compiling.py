"""How the solver's kernels are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit
from numba.extending import register_jitable

# No kernel is passed to another as a value, and the wrapper for that takes time to compile.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: Callable[..., Any]) -> Any:
    """A function that only kernels in its own file call, compiled and cached as part of them."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the code on disk, and release the GIL while it runs.

    numba caches beside the source, or in the user's cache folder if the install is read-only.
    """
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        # Neither place can be written to: compiling each time is better than not running.
        return njit(**_OPTIONS)(function)
