"""Every fitted constant of the model of who names whom, and of what is built on it.

Each block names the table of `python -m benchmarks.surveys TABLE DATA` that fits it. All use
the sets `karnataka_more` and `schools_more` alone.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    # Table `census`. The shapes of gamma multipliers of mean 1, whose variance is 1 / shape.
    sociability: float = 11  # a person's, on all their traits
    prestige: float = 1.0  # on being named
    talkativeness: float = 12  # on naming
    closeness: float = 0.95  # on mutual naming
    column: float = 23  # of a gender, say, on naming or on being named
    place: float = 31  # of a site or community, on the rates of its groups
    group: float = 1.3  # of one group
    returning: float = 2.3  # of a layer, on one kind of occasion

    # Table `census`, for made-up networks and respondents.
    returned: float = 0.36  # the share of names that are returned
    #: The odds that a one-sided tie's better connected end is the one named, as a power of the
    #: ratio of their contacts.
    looking_up: float = 0.77
    variation: float = 0.46  # of people's contacts beyond chance: standard deviation over mean
    clustering: float = 0.22  # how often two contacts of a person are tied

    # Table `tune`, by the likelihood of the ties that a survey did not see.
    caution: float = 4  # on the shapes of groups: a survey shows differences that are not there
    doubt: float = 0.1  # how far a survey's own shapes may lie from these, in logarithms
    circle: int = 6  # people
    question: float = 0.15  # how far a question may change how often its contacts are named

    # Table `calibrate`, in logarithms.
    level: float = 0.1  # how far the model's number of unseen ties may be out
    error: float = 0.11  # how far a forecast may be out, for reach that is all by unseen ties
    learning: float = 1.4  # the power by which more interviews close the gap to full information
    misjudged: float = 0.25  # how far that gain is out


PRIOR = Prior()
