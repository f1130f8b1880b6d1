"""English that is made far from any page, put into the reader's language as it is shown.

The solver knows nothing of Django, and a job stores its words before anyone reads them. Their
sentences are listed here, so that the catalogues have them. One that is not listed stays English.
"""

import re

from django import template
from django.template.defaultfilters import stringfilter
from django.utils.translation import gettext, gettext_noop

from surveyplan.templatetags.figures import local_marks

register = template.Library()

STEPS = (
    gettext_noop("Allowing for ties that the survey did not see"),
    gettext_noop("Building a network to rehearse on"),
    gettext_noop("Choosing seed %(n)s"),
    gettext_noop("Choosing seed %(n)s of %(all)s"),
    gettext_noop("Choosing seeds"),
    gettext_noop("Drawing %(n)s sampled networks"),
    gettext_noop("Drawing %(n)s samples"),
    gettext_noop("Drawing networks that fit the answers"),
    gettext_noop("Drawing other networks to try the seeds on"),
    gettext_noop("Drawing the network"),
    gettext_noop("Estimating the best spread"),
    gettext_noop("Finding stand-ins"),
    gettext_noop("Forecasting the reach"),
    gettext_noop("Improving on the seeds from %(n)s steps"),
    gettext_noop("Looking for seeds that reinforce each other"),
    gettext_noop("Making sure that no group is left out"),
    gettext_noop("Measuring the reach of each number of seeds"),
    gettext_noop("Reading the answers"),
    gettext_noop("Reading the network"),
    gettext_noop("Rehearsing survey %(n)s of %(all)s"),
    gettext_noop("Scoring each method on the reference network"),
    gettext_noop("Sending the invitations"),
    gettext_noop("Simulating cascades"),
    gettext_noop("Simulating cascades on those networks"),
    gettext_noop("Testing the choice on cascades left out of it"),
    gettext_noop("Trying for %(n)s people"),
    gettext_noop("Trying other values of p"),
    gettext_noop("Trying p = %(p)s"),
    gettext_noop("Trying to replace each seed"),
    gettext_noop("Weighing a survey of %(n)s interviews"),
    gettext_noop("Weighing more interviews"),
)
FAILURES = (
    gettext_noop("Something went wrong. The server's log has it under job %(id)s."),
    gettext_noop(
        "This was interrupted %(n)s times. The server may be short of memory or disk space."
    ),
    gettext_noop("Those records have been removed."),
)
FORECAST_LIMITS = (
    gettext_noop("The answers leave the rest of the network too uncertain for an upper figure."),
    gettext_noop("Without a list of everyone there is no random start, and so no fuller forecast."),
    gettext_noop(
        "A fuller forecast needs %(n)s interviews, %(drawn)s of them with people drawn at random."
    ),
    gettext_noop("Nobody has named a contact."),
    gettext_noop("Most lists stop at %(n)s names, so people may have more contacts than shown."),
)
FILE_LAYOUTS = (
    gettext_noop("adjacency matrix"),
    gettext_noop("edge list"),
    gettext_noop("one row a respondent"),
    gettext_noop("one row for each person named"),
    gettext_noop("roster"),
    gettext_noop("surveyplan reports"),
    gettext_noop("table of coupons"),
)
METHODS = (
    gettext_noop("Recommended"),
    gettext_noop("Full information (RIS)"),
    gettext_noop("CHANGE's sampler, greedy"),
    gettext_noop("Most named in a random sample"),
    gettext_noop("SEED, as published"),
    gettext_noop("One hop"),
    gettext_noop("Random"),
    gettext_noop("Reach the most people on average"),
    gettext_noop("Decide how many seeds to have"),
    gettext_noop("Be sure of reaching enough people"),
    gettext_noop("Learn from cascades"),
    gettext_noop("Check seeds of your own"),
    gettext_noop("Best seeds, fast"),
    gettext_noop(
        "The default. Honours constraints, and proves how close to the best its seeds are."
    ),
    gettext_noop("TIM+"),
    gettext_noop("TIM with a second, tighter estimate of the best spread, and so fewer samples."),
    gettext_noop("TIM"),
    gettext_noop(
        "Estimates the best spread first, then draws the samples that its guarantee needs."
    ),
    gettext_noop("Borgs"),
    gettext_noop("The first reverse sampling method: samples until a budget of steps is spent."),
    gettext_noop("Borgs, sublinear"),
    gettext_noop("Spends a share of the full effort, for a weaker guarantee."),
    gettext_noop("Borgs, stop at any time"),
    gettext_noop("Keeps improving its seeds, and gives the latest when it is stopped."),
    gettext_noop("LISA: reach for every number of seeds"),
    gettext_noop(
        "One run gives the whole curve, the fewest seeds for a target, and the best value."
    ),
    gettext_noop("MultiCritMdelta"),
    gettext_noop("Seeds for “at least this many people, with this probability”, within a budget."),
    gettext_noop("SimpleGreedy"),
    gettext_noop("As MultiCritMdelta, but tries every number of people in turn. Slower."),
    gettext_noop("ProbInf-Heu"),
    gettext_noop("Adds whoever most raises the number surely reached. It has no guarantee."),
    gettext_noop("INF-SAMPLE: from coupon traces"),
    gettext_noop(
        "Picks who turns up in most cascades, observed or simulated. Observed ones need no ties."
    ),
    gettext_noop("Reverse paths"),
    gettext_noop(
        "Asks one person after another who sways them, and counts the questions. LT only."
    ),
    gettext_noop("EIVA: reach of the first 1, 2, 3… seeds"),
    gettext_noop("Measures the whole curve of a list of seeds, to a stated accuracy."),
    gettext_noop("MDelta: how many are surely reached"),
    gettext_noop("Measures how many people a list of seeds reaches with a given probability."),
    gettext_noop("How sure to be"),
    gettext_noop("The probability of reaching at least the number reported (default 0.7)."),
    gettext_noop("Each person's cost"),
    gettext_noop("What it costs to seed each person."),
    gettext_noop("Cost of anyone not listed"),
    gettext_noop("Without it, everyone needs a cost of their own."),
    gettext_noop("Budget"),
    gettext_noop("The most that the seeds may cost together."),
    gettext_noop("Allow the theorem's overspend"),
    gettext_noop(
        "Exceed the number of seeds and the budget by the logarithmic factor of the guarantee."
    ),
    gettext_noop("People to reach"),
    gettext_noop("Also find the fewest seeds that reach this many on average."),
    gettext_noop("Cost of one seed"),
    gettext_noop("Also find the number of seeds that reaches the most for its cost (default 1)."),
    gettext_noop("Fixed cost"),
    gettext_noop("What the programme costs however many seeds it has (default 0)."),
    gettext_noop("Fewest seeds of interest"),
    gettext_noop("The guarantee holds from this many seeds up (default 1). More is faster."),
    gettext_noop("Seeds to check"),
    gettext_noop("Their ids, in order. Without them, the default method chooses the seeds."),
    gettext_noop("Observed cascades"),
    gettext_noop("Who was reached from each of some randomly chosen people, as coupons show."),
    gettext_noop("Use each cascade once"),
    gettext_noop("Give each seed its own share of the observed cascades, as published."),
    gettext_noop("Amplify"),
    gettext_noop("Repeat the run, to cut the chance that the guarantee fails from 2 in 5."),
    gettext_noop("Share of the full effort"),
    gettext_noop("The seeds are proven to reach this share of the best, up to a quarter."),
    gettext_noop("Time limit in seconds"),
    gettext_noop("Stop then, with the best seeds so far. They depend on the machine's speed."),
    gettext_noop("Chance that the guarantee fails"),
    gettext_noop("By default 1 in the number of people, and at most 0.1."),
)

_WITH_BLANKS = {
    re.compile(re.sub(r"%\\\((\w+)\\\)s", r"(?P<\1>\\S+)", re.escape(sentence))): sentence
    for sentence in (*STEPS, *FAILURES, *FORECAST_LIMITS)
    if "%(" in sentence
}


@register.filter
@stringfilter
def translated(english: str) -> str:
    for pattern, sentence in _WITH_BLANKS.items():
        if found := pattern.fullmatch(english):
            return gettext(sentence) % {
                name: local_marks(text) for name, text in found.groupdict().items()
            }
    return gettext(english)
