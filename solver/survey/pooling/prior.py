"""Every fitted constant of the model of who names whom, and of what is built on it.

Each block names the table of `python -m benchmarks.surveys TABLE DATA` that fits it. All use
the sets `karnataka_more` and `schools_more` alone, and `variety` also `brazil`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    # Table `census`. The shapes of gamma multipliers of mean 1, whose variance is 1 / shape.
    sociability: float = 11  # a person's, on all their traits
    prestige: float = 0.93  # on being named
    talkativeness: float = 9.2  # on naming
    closeness: float = 0.44  # on mutual naming
    column: float = 24  # of a gender, say, on naming or on being named
    place: float = 29  # of a site or community, on the rates of its groups
    group: float = 1.2  # of one group
    returning: float = 1.4  # of a layer, on one kind of occasion
    variety: float = 1.1  # how far the shape of prestige differs between populations, in logarithms

    # Table `census`, for made-up networks and respondents.
    returned: float = 0.36  # the share of names that are returned
    #: The odds that a one-sided tie's better connected end is the one named, as a power of the
    #: ratio of their contacts.
    looking_up: float = 0.77
    variation: float = 0.46  # of people's contacts beyond chance: standard deviation over mean
    clustering: float = 0.22  # how often two contacts of a person are tied

    # Table `tune`, by the likelihood of the ties that a survey did not see.
    caution: float = 4  # on `closeness` and the shapes of groups, which surveys misjudge
    doubt: float = 0.1  # how far a survey's own shapes may lie from these, in logarithms
    circle: int = 6  # people
    closure: float = 0.25  # the share of unseen ties that go to a contact's contact
    question: float = 0.15  # how far a question may change how often its contacts are named

    # Table `calibrate`, in logarithms. The three misses are kept at about twice its figures, since
    # two sets understate how far populations differ.
    level: float = 0.09  # how far the model's number of unseen ties may be out
    error: float = 0.2  # how far a forecast may be out, for reach that is all by unseen ties
    learning: float = 2.3  # the power by which more interviews close the gap to full information
    misjudged: float = 0.39  # how far that gain is out


PRIOR = Prior()
