"""What a user can say about a file when it cannot be told from the file itself."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from solver.errors import InputError
from solver.wording import gettext_noop
from solver.work import Progress, no_progress
from surveyplan.files.columns import ROLES
from surveyplan.files.translation import gettext

LAYOUTS = ("edges", "matrix", "wide")
#: The options that users give, each with what it is about.
FLAGS = {
    "encoding": gettext_noop("an encoding"),
    "delimiter": gettext_noop("a delimiter"),
    "sheet": gettext_noop("a sheet"),
    "header": gettext_noop("a choice of header"),
    "columns": gettext_noop("a choice of columns"),
    "layout": gettext_noop("a layout"),
    "relation": gettext_noop("a choice of relations"),
    "local_ids": gettext_noop("ids by site"),
    "keep_ids": gettext_noop("keeping ids"),
    "match_spelling": gettext_noop("matching spellings"),
    "nobody": gettext_noop("codes for nobody"),
    "number": gettext_noop("numbering people"),
    "reverse": gettext_noop("turning ties round"),
}
#: A respondent is the source of their ties, and a person named is the target.
_STANDS_IN = {"id": "source", "source": "id", "target": "contacts", "contacts": "target"}


@dataclass(frozen=True)
class Options:
    """The keyword arguments of every reader. `None` means: work it out from the file."""

    encoding: str | None = None
    #: One character, or "tab", "space", "comma" or "semicolon".
    delimiter: str | None = None
    #: A sheet of a workbook, or a file in a zip.
    sheet: str | None = None
    header: bool | None = None
    #: Role (see `columns.ROLES`) to a column's heading or number; "" says that there is none.
    columns: Mapping[str, str] = field(default_factory=dict)
    layout: str | None = None
    #: Which relation to read from a file that holds several.
    relation: str | None = None
    #: Ids start again in each site, so that a person's id becomes "SITE-ID".
    local_ids: bool | None = None
    #: Take ids as written, even those that look like a spreadsheet's damage or a code.
    keep_ids: bool = False
    #: The codes that stand for nobody among the people named, with commas between them.
    nobody: str | None = None
    #: Turn every directed tie round.
    reverse: bool = False
    #: Take ids or sites that differ only in case, punctuation or leading zeros for one.
    match_spelling: bool = False
    #: Give the people of a roster the ids 1, 2, …
    number: bool = False

    #: The ids and sites that a study already has. Their spelling stands, and none is a code.
    roster_ids: Collection[str] = ()
    roster_sites: Collection[str] = ()
    #: No other file is read with these options, so `encoding` must be meant for this one.
    only_file: bool = False
    progress: Progress = no_progress

    def __post_init__(self) -> None:
        if self.layout and self.layout not in LAYOUTS:
            raise InputError(
                gettext("“%(layout)s” is not a layout. Use %(layouts)s.")
                % {"layout": self.layout, "layouts": ", ".join(LAYOUTS)}
            )
        if unknown := set(self.columns) - set(ROLES):
            raise InputError(
                gettext("A column cannot be “%(role)s”. It can be %(roles)s.")
                % {"role": min(unknown), "roles": ", ".join(ROLES)}
            )

    def refuse(self, name: str, read_as: str, *options: str) -> None:
        """Stop if any of these options was given, since it could change nothing in this file."""
        for option in options:
            value = getattr(self, option)
            if value or (option == "header" and value is False):
                flag = ("" if value else "no-") + option.replace("_", "-")
                raise needless(name, read_as, FLAGS[option], f"--{flag}")

    def refuse_columns(
        self, name: str, read_as: str, used: Iterable[str], *, exactly: bool = False
    ) -> None:
        """Stop if a column was chosen for a role that is not among those `used`."""
        roles = set(used)
        for role, heading in self.columns.items():
            other = "" if exactly else _STANDS_IN.get(role, "")
            if heading and role not in roles and (other not in roles or self.columns.get(other)):
                raise needless(
                    name,
                    read_as,
                    gettext("a column of %(role)s") % {"role": role},
                    f"--column {role}",
                )


def needless(name: str, read_as: str, about: str, flag: str) -> InputError:
    return InputError(
        gettext(
            "%(file)s is read as %(kind)s, where %(option)s (%(flag)s) does not apply. "
            "Leave that out."
        )
        % {"file": name, "kind": gettext(read_as), "option": gettext(about), "flag": flag}
    )
