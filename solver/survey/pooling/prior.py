"""Every fitted constant of the model of who names whom, and of what is built on it.

`python -m benchmarks.fit SHARED` prints them, from the sets that it names. A shape is that of a
gamma multiplier of mean 1, so that 1 / shape is its variance. Each survey revises the shapes.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    sociability: float = 8.0
    prestige: float = 1.5
    talkativeness: float = 8.0
    closeness: float = 4.0
    column: float = 30.0
    place: float = 50.0
    group: float = 15.0
    returning: float = 10.0
    doubt: float = 0.25
    circle: int = 6
    returned: float = 0.33
    looking_up: float = 1.1
    question: float = 0.15
    variation: float = 0.67
    clustering: float = 0.2
    error: float = 0.2
    learning: float = 0.35


PRIOR = Prior()
