"""Choosing seeds for spread that needs reinforcement (Beaman et al. 2021)."""

from solver.algorithms.reinforcement.search import choose, search, stand_ins

__all__ = ["choose", "search", "stand_ins"]
