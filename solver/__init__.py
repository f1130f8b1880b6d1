"""Influence maximisation, with the whole network or with a survey of it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.constraints import Constraints as Constraints
    from solver.diffusion.catalogue import threshold_model as threshold_model
    from solver.diffusion.forward import Spread as Spread
    from solver.diffusion.forward import spread as spread
    from solver.errors import InputError as InputError
    from solver.inputs import as_network as as_network
    from solver.network import Network as Network
    from solver.problem import Certificate as Certificate
    from solver.seeding import Seeding as Seeding
    from solver.seeding import choose_seeds as choose_seeds
    from solver.seeding import warm_up as warm_up

# Importing numba takes a good part of a second, which only those who solve should pay.
_HOMES = {
    "Certificate": "problem",
    "Constraints": "constraints",
    "InputError": "errors",
    "Network": "network",
    "Seeding": "seeding",
    "Spread": "diffusion.forward",
    "as_network": "inputs",
    "choose_seeds": "seeding",
    "spread": "diffusion.forward",
    "threshold_model": "diffusion.catalogue",
    "warm_up": "seeding",
}
__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
