"""The published methods of choosing seeds, behind `solver.choose_seeds(method=...)`."""

from solver.methods.catalogue import METHODS
from solver.methods.observed import seeds_from_cascades

__all__ = ["METHODS", "seeds_from_cascades"]
