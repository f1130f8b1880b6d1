"""Referral tables: one row a person, with who recruited them or with their coupons."""

import re
from collections import Counter

import numpy as np

from solver.wording import gettext_noop
from surveyplan.files.advice import Unclear
from surveyplan.files.codes import given_codes, is_code
from surveyplan.files.edge_people import is_recruiter
from surveyplan.files.evidence import is_detail, is_yes_or_no, words_of
from surveyplan.files.sources import listed
from surveyplan.files.tables import Table, repeated
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext

_COUPON = ("coup", "cupon", "voucher")
_OWN = {"own", "r", "in", "received", "redeemed", "submitted", "brought", "used", "came"}


def direction_hint() -> str:
    return gettext(
        "a referral runs from the recruiter to the recruit, but ties are read as mutual."
    )


def recruiter_columns(table: Table) -> tuple[int, int] | None:
    """The recruiter and the recruit, if one column holds ids from another."""
    found = [column for column in table.filled if is_recruiter(table, column)]
    person = table.role("id") if found else None
    if person is None:
        return None
    ids = {text.removesuffix(".0") for text in table.cells(person)}
    for column in found:
        named = [text.removesuffix(".0") for text in table.cells(column)]
        named = [x for x in named if x and x != "0" and x.lower() != "seed" and not is_code(x)]
        if named and sum(text in ids for text in named) * 2 >= len(named):
            return column, person
    return None


def coupon_columns(table: Table) -> tuple[int, list[int]] | None:
    """The coupon that each person came with, and those that they were given to hand out."""
    found = [
        column
        for column in table.filled
        if any(word.startswith(_COUPON) for word in words_of(table.questions[column]))
        and not {"n", "count", "total", "date"} & set(words_of(table.questions[column]))
        and not is_yes_or_no(row[column] for row in table.sample)
    ]
    given, own = table.chosen("coupons"), table.role("coupon")
    if not (given or found):
        return None
    # Some studies number each person by the coupon that they came with.
    candidates = [own] if own is not None else [*found, table.role("id")]
    columns = {i: _coupons(table, i) for i in {*candidates, *found, *given} if i is not None}

    def handed_out(column: int) -> list[int]:
        return [other for other in given or found if other != column]

    def fit(column: int) -> tuple[bool, int, bool]:
        others = {x for other in handed_out(column) for cell in columns[other] for x in _each(cell)}
        redeemed = len(others.intersection(columns[column]) - {""})
        words = words_of(table.questions[column])
        is_own = not _OWN.isdisjoint(words) and not is_detail(table.questions[column])
        return redeemed > 0 and is_own, redeemed, not any(map(str.isdecimal, words))

    best = max((i for i in candidates if i is not None and i not in given), key=fit, default=None)
    if best is None or not (fit(best)[1] or (given and own is not None)):
        if given or own is not None:
            raise Unclear(
                gettext(
                    "%(file)s: choose both the coupon that each person came with and those "
                    "that they were given (--column coupon=HEADING --column "
                    "coupons=HEADING,HEADING)."
                )
                % {"file": table.name}
            )
        return None
    return best, handed_out(best)


def _each(cell: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split("[;,|]", cell))))


def _coupons(table: Table, column: int) -> list[str]:
    codes = given_codes(table.options)
    texts = [text.removesuffix(".0") for text in table.cells(column)]
    if codes is not None:
        return ["" if text in codes else text for text in texts]
    times = Counter(texts)
    none = {x for x in times if x == "0" or (is_code(x) and (times[x] > 1 or not x.isdecimal()))}
    return ["" if text in none else text for text in texts]


def read_coupons(table: Table, own: int, given: list[int]) -> Ties:
    table.options.refuse(table.name, gettext_noop("a table of coupons"), "relation", "local_ids")
    person = table.role("id")
    person = own if person is None else person
    table.use("coupons", *given)
    table.use("coupon", own)
    table.use("id", person)
    ids = table.ids(person)
    if twice := repeated(ids):
        raise table.blame(person)(
            twice[1], gettext("the id “%(id)s” is repeated. Remove a row.") % {"id": ids[twice[1]]}
        )
    holder: dict[str, int] = {}
    shared: set[str] = set()
    for column in given:
        for row, cell in enumerate(_coupons(table, column)):
            shared.update(x for x in _each(cell) if holder.setdefault(x, row) != row)
    came_with = _coupons(table, own)
    pairs = [(holder[x], row) for row, x in enumerate(came_with) if x in holder and x not in shared]
    if doubtful := sorted(shared.intersection(came_with)):
        table.warnings.append(
            gettext(
                "%(file)s: these coupons were given to more than one person, so those who "
                "came with them have no recruiter: %(doubtful)s."
            )
            % {"file": table.name, "doubtful": listed(doubtful)}
        )
    if own != person and (unknown := [x for x in came_with if x and x not in holder]):
        table.warnings.append(
            gettext(
                "%(file)s: nobody was given these coupons, so those who came with them "
                "have no recruiter: %(names)s."
            )
            % {"file": table.name, "names": listed(dict.fromkeys(unknown))}
        )
    if again := [x for x, times in Counter(came_with).items() if times > 1 and x in holder]:
        table.warnings.append(
            gettext("%(file)s: several people came with: %(again)s.")
            % {"file": table.name, "again": listed(again)}
        )
    sources, targets = np.array(pairs, np.int32).reshape(-1, 2).T
    ties = Ties(
        table.name, gettext_noop("table of coupons"), ids, sources, targets, warnings=table.warnings
    )
    ties.rows, ties.hint_if_mutual = table.row_numbers, direction_hint()
    ties.columns = {"id": table.header[person], "coupon": table.header[own]}
    ties.columns["coupons"] = ", ".join(table.header[column] for column in given)
    return ties
