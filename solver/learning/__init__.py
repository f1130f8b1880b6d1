"""What a programme's outcomes say: how many adopted, what p is, and which seeding did better."""

from solver.learning.estimate import Estimate, learn

__all__ = ["Estimate", "learn"]
