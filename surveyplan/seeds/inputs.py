"""The files that go with a network: costs, weights, lists of people, and observed cascades."""

import csv
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import Source, Table, read_table
from surveyplan.files.cells import clean, read_ids
from surveyplan.files.networks import stranger_message
from surveyplan.files.sources import listed
from surveyplan.files.tables import repeated

_AMOUNTS = {
    "cost": ("cost", "costs", "price", "fee", "coût", "costo", "coste", "custo", "gharama"),
    "weight": ("weight", "weights", "priority", "value", "poids", "peso"),
}
_CASCADE = (
    *("cascade", "cascade_id", "coupon", "coupon_id", "coupon_code", "coupon_batch"),
    *("trace", "trace_id", "chain", "chain_id"),
)
_MEMBERS = ("people", "members", "reached", "ids")
# Rows marked like this would all be taken for one large cascade.
_UNKNOWN = {"na", "n/a", "nan", "null", "none", "unknown", "-", "?"}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_NUMBERED_MEMBER = re.compile(r"(?:person|member|id|holder|recipient)\d+")


@dataclass
class Reader:
    """Reads files about the `known` people, if there is such a list, and gathers the warnings."""

    known: Collection[str] | None = None
    where: str = gettext_noop("the network")
    encoding: str | None = None
    keep_ids: bool = False
    warnings: list[str] = field(default_factory=list)

    def amounts(self, source: Source, what: str) -> dict[str, float]:
        """Each listed person's "cost" or "weight"."""
        table = self._table(source)
        amount = table.find(*_AMOUNTS[what])
        if amount is None:
            # Such as “Cost (USD)”.
            starting = [i for i, key in enumerate(table.keys) if key.startswith(what)]
            amount = starting[0] if len(starting) == 1 else None
        person = table.role("id", [amount])
        if len(table.filled) == 2 and (amount is not None or not table.has_header):
            amount = table.filled[1] if amount is None else amount
            person = next(column for column in table.filled if column != amount)
        if person is None or amount is None:
            raise InputError(
                gettext("%(file)s needs the columns id and %(what)s. It has: %(columns)s.")
                % {"file": table.name, "what": what, "columns": listed(table.header)}
            )
        ids, numbers = self._people(table, person), table.numbers(amount)
        if twice := repeated(ids):
            first = table.row_numbers[twice[0]]
            raise table.blame(person)(
                twice[1],
                gettext("“%(id)s” is also in row %(first)s. Keep one of the two.")
                % {"id": ids[twice[1]], "first": first},
            )
        if len(negative := np.flatnonzero(numbers < 0)):
            words = {
                "cost": gettext("a cost cannot be below 0."),
                "weight": gettext("a weight cannot be below 0."),
            }
            raise table.blame(amount)(int(negative[0]), words[what])
        dotted = [text for text in table.texts(amount) if "." in text]
        if dotted and all(map(_THOUSANDS.fullmatch, dotted)):
            table.warnings.append(
                gettext(
                    "%(file)s: “%(written)s” was read as %(read)s. If the point marks thousands, "
                    "take it out."
                )
                % {"file": table.name, "written": dotted[0], "read": f"{float(dotted[0]):g}"}
            )
        self._close(table, len(ids))
        return dict(zip(ids, numbers.tolist(), strict=True))

    def people(self, source: Source) -> list[str]:
        """The ids in a file with an id column, or with one column only."""
        table = self._table(source)
        column = table.filled[0] if len(table.filled) == 1 else table.role("id")
        if column is None:
            raise InputError(
                gettext("%(file)s needs a column id. It has: %(columns)s.")
                % {"file": table.name, "columns": listed(table.header)}
            )
        ids = self._people(table, column)
        self._close(table, len(ids))
        return ids

    def cascades(self, source: Source) -> list[list[str]]:
        """The people in each cascade. Rows with the same value under `cascade` go together."""
        table = self._table(source)
        cascade = table.find(*_CASCADE)
        roles = {table.role(role, [cascade]) for role in ("id", "source", "target")}
        lists = {i for i, key in enumerate(table.keys) if key in _MEMBERS}
        numbered = {i for i, key in enumerate(table.keys) if _NUMBERED_MEMBER.fullmatch(key)}
        columns = sorted(i for i in roles | lists | numbered if i is not None)
        if cascade is None or not columns:
            raise InputError(
                gettext(
                    "%(file)s needs the columns cascade and id, with a row for each person "
                    "that a cascade reached. It has: %(columns)s."
                )
                % {"file": table.name, "columns": listed(table.header)}
            )
        names = [unicodedata.normalize("NFKC", name) for name in table.ids(cascade)]
        for at, name in enumerate(names):
            if name.casefold() in _UNKNOWN:
                raise table.blame(cascade)(
                    at,
                    gettext("“%(name)s” does not say which cascade. Fill it in, or remove the row.")
                    % {"name": name},
                )
        members: dict[str, dict[str, None]] = {name: {} for name in names}
        for column in columns:
            rows, ids = self._cells(table, column, several=column in lists)
            for row, person in zip(rows, ids, strict=True):
                members[names[row]][person] = None
        for name, people in members.items():
            if not people:
                raise table.blame(cascade)(
                    names.index(name),
                    gettext("this cascade has nobody in it. List at least the person it began at."),
                )
        self._close(table, len(members))
        return [list(people) for people in members.values()]

    def _table(self, source: Source) -> Table:
        return read_table(source, encoding=self.encoding, keep_ids=self.keep_ids)

    def _close(self, table: Table, rows: int) -> None:
        if not rows:
            raise InputError(
                gettext("%(file)s has a header and nothing below it.") % {"file": table.name}
            )
        self.warnings += table.warnings

    def _people(self, table: Table, column: int) -> list[str]:
        ids = table.ids(column)
        self._refuse_strangers(table, list(range(len(ids))), ids)
        return ids

    def _cells(self, table: Table, column: int, *, several: bool) -> tuple[list[int], list[str]]:
        """The row and the id of each person in a column whose cells may be empty, or lists."""
        rows, texts = [], []
        for row, cell in enumerate(table.texts(column)):
            for text in re.split(r"[,;|\s]+", cell) if several else [cell]:
                if text:
                    rows.append(row)
                    texts.append(text)
        blame = table.blame(column, [table.row_numbers[row] for row in rows])
        ids = read_ids(texts, blame, keep=self.keep_ids)
        self._refuse_strangers(table, rows, ids)
        return [row for row, id_ in zip(rows, ids, strict=True) if id_], list(filter(None, ids))

    def _refuse_strangers(self, table: Table, rows: list[int], ids: list[str]) -> None:
        if self.known is None:
            return
        strangers = [at for at, id_ in enumerate(ids) if id_ and id_ not in self.known]
        if strangers:
            place = gettext("%(file)s, row %(row)s") % {
                "file": table.name,
                "row": table.row_numbers[rows[strangers[0]]],
            }
            count = len({ids[at] for at in strangers})
            raise InputError(
                stranger_message(place, ids[strangers[0]], count, self.known, self.where)
            )


def split_ids(text: str) -> list[str]:
    """Ids with commas or line breaks between them. One that holds a comma goes in quotes."""
    try:
        rows = list(csv.reader(text.splitlines(), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            gettext("The list of ids cannot be read: %(error)s.") % {"error": error}
        ) from None
    return [id_ for row in rows for id_ in map(clean, row) if id_]


def split_quotas(texts: list[str]) -> int | dict[str, int] | None:
    """One number for every site, or SITE=N for each site that has a quota."""
    pairs = [[clean(part) for part in text.rpartition("=")] for text in texts if clean(text)]
    if not all(number.isdecimal() and len(number) < 10 for _, _, number in pairs) or (
        len(pairs) > 1 and not all(site for site, _, _ in pairs)
    ):
        raise InputError(
            gettext(
                "A quota is one whole number for every site, such as 2, or SITE=NUMBER for each "
                "site that has one, such as North=2."
            )
        )
    if len(pairs) == 1 and not pairs[0][0]:
        return int(pairs[0][2])
    return {site: int(number) for site, _, number in pairs} or None
