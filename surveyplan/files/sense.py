"""Checks that what was read makes sense as people and their ties."""

import numpy as np

from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.options import Options
from surveyplan.files.sources import listed
from surveyplan.files.spelling import in_words, respelling, spellings
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext, grouped


def usual_spellings(ties: Ties, options: Options) -> dict[str, str]:
    """For --match-spelling. The roster's spelling stands, or else that of a respondent."""
    first = [label for _, label in ties.askers()]
    return respelling(filter(None, [*first, *ties.labels]), options.roster_ids)


def check(ties: Ties, options: Options) -> None:
    count = len(ties.labels)
    answered, times = ties.answered(), np.bincount(ties.targets, minlength=count)
    is_closed = bool(times[answered].any())
    is_explained = check_spelling(ties, options, is_closed)
    if ties.nominations and _counts_from_one(ties):
        ties.warnings.append(
            gettext(
                "%(file)s: nearly everyone names “1”, then “2” and so on. These look like places "
                "in each respondent's own list, or ratings, and not like people. Choose the "
                "column that has the ids of those named (--column target=HEADING)."
            )
            % {"file": ties.name}
        )
    strangers = np.flatnonzero(~answered & (times > 0))
    respondents = np.count_nonzero(answered)
    if options.roster_ids:
        strangers = strangers[[ties.labels[at] not in options.roster_ids for at in strangers]]
    if not strangers.size or is_explained:
        return
    is_large = respondents > 2 and (ties.nominations or len(ties.sources) >= 10)
    if not is_closed and is_large and strangers.size > 1:
        words = gettext(
            "%(file)s: nobody who is a target is also a source. The first of them are %(ids)s. "
            "Check that both columns hold people, under ids of one kind."
        )
        if ties.nominations:
            words = gettext(
                "%(file)s: nobody who is named is also a respondent. The first of them are "
                "%(ids)s. Check that both columns hold people, under ids of one kind."
            )
        ids = listed(f"“{ties.labels[at]}”" for at in strangers[:3])
        ties.warnings.append(words % {"file": ties.name, "ids": ids})
    elif ties.nominations:
        _check_the_most_named(ties, options, strangers, times)


def _counts_from_one(ties: Ties) -> bool:
    if "1" not in ties.labels or "2" not in ties.labels:
        return False
    given = np.bincount(ties.sources)
    namers = np.count_nonzero(given)
    first, second = (np.count_nonzero(ties.targets == ties.labels.index(x)) for x in "12")
    if namers < 3 or first < 0.9 * namers or second < namers / 2:
        return False
    numbers = np.array([int(x) if x.isdecimal() and len(x) < 9 else 0 for x in ties.labels])
    return bool(np.mean(numbers[ties.targets] <= given[ties.sources]) > 0.9)


def check_spelling(ties: Ties, options: Options, is_closed: bool = True) -> bool:
    """`is_closed`: some of those named are respondents. Returns whether it warned."""
    if options.keep_ids:
        return False
    labels = [label for label in ties.labels if label] if "" in ties.labels else ties.labels
    groups = spellings(labels)
    alike = [group for group in groups if not all(text in options.roster_ids for text in group)]
    if not alike:
        return False
    alike.sort()
    join = Choice(gettext("If they are spellings of one id, join them"), match_spelling=True)
    if ties.nominations and not is_closed and len(alike) > 1:
        raise Unclear(
            gettext(
                "%(file)s: nobody named is a respondent, but some ids differ only in "
                "case, punctuation or leading zeros: %(spellings)s."
            )
            % {"file": ties.name, "spellings": in_words(alike)},
            join,
            Choice(gettext("If they are different people, keep ids as written"), keep_ids=True),
        )
    text = gettext("%(file)s: these are read as different people: %(spellings)s.") % {
        "file": ties.name,
        "spellings": in_words(alike),
    }
    ties.warnings.append(Advice(text, *[join] * (not options.match_spelling)))
    return True


def _check_the_most_named(
    ties: Ties, options: Options, strangers: np.ndarray, times: np.ndarray
) -> None:
    """Someone who gave no interview, and is named far more than anyone who did, may be a code."""
    usual = max(times[ties.answered()].max(initial=0), 2 * np.median(times[strangers]))
    usual = times[ties.answered()].max(initial=0) if strangers.size < 3 else usual
    popular = strangers[times[strangers] > max(2, 2 * usual)]
    if popular.size and options.nobody is None:
        most = popular[np.argmax(times[popular])]
        ties.warnings.append(
            gettext(
                "%(file)s: “%(id)s” is named %(times)s times, far more than anyone else, and is "
                "no respondent. If it is a code for a missing answer, list it with any others "
                "(--nobody)."
            )
            % {"file": ties.name, "id": ties.labels[most], "times": grouped(times[most])}
        )
