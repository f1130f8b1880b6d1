"""How much being named says of a person's prestige, by the questions that they were named under.

Someone named as an adviser is likely to be named by many others, and a next-door neighbour is
not. Which questions are which is learnt from the survey itself.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError
from solver.survey.coins import People
from solver.survey.pooling.prior import PRIOR
from solver.survey.pooling.reported import Reported, Values

#: By question, the names given under it: respondents, and the contact that each named.
Questions = Mapping[str, tuple[ArrayLike, ArrayLike]]


def prestige_by_question(reported: Reported, questions: Questions, place: People) -> Values:
    """For each person, a factor on the prestige that a plain count of their namings suggests.

    A ridge regression gives, by question, how much more often its contacts are named by other
    respondents. With prestige of shape s, a name that is worth w raises that by (s + w) / (s + 1).
    """
    n, contacts = reported.n, reported.contacts
    marks = np.zeros((len(contacts), len(questions)))
    for column, question in enumerate(sorted(questions)):
        ends = np.array(questions[question], np.int64).reshape(2, -1)
        if ends.size and not 0 <= ends.min() <= ends.max() < len(place):
            raise InputError(f"A name under the question {question!r} is not on the roster.")
        marks[:, column] = np.isin(reported.names, place[ends[0]] * n + place[ends[1]])
    times_named, shape = np.bincount(contacts, minlength=n), PRIOR.prestige
    by_others = times_named[contacts] - 1.0
    if len(questions) < 2 or not by_others.any():
        return np.ones(n)
    marks -= marks.mean(0)
    sites = reported.sites[contacts]
    usual = (np.bincount(sites, by_others) / np.maximum(np.bincount(sites), 1))[sites]
    excess = (by_others - usual) / by_others.mean()
    ridge = (excess.var() + 1e-9) / PRIOR.question**2 * np.eye(len(questions))
    effects = np.linalg.solve(marks.T @ marks + ridge, marks.T @ excess)
    extra = np.bincount(contacts, (shape + 1) * marks @ effects, n)
    return np.maximum(shape + times_named + extra, shape) / (shape + times_named)
