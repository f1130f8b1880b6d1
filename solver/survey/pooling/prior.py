"""What real surveys show of who names whom."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    #: The share of names that are returned.
    returned: float = 0.33
    #: The odds that a one-sided tie's better connected end is the one named, as a power of the
    #: ratio of their contacts.
    looking_up: float = 1.1


PRIOR = Prior()
