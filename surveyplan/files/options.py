"""What a user can say about a file when it cannot be told from the file itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.errors import InputError
from surveyplan.files.columns import ROLES

LAYOUTS = ("edges", "matrix", "wide")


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
    #: Take ids as written, even those that look like a spreadsheet's damage.
    keep_ids: bool = False
    #: The codes that stand for nobody among the people named, with commas between them.
    nobody: str | None = None
    #: Turn every directed tie round.
    reverse: bool = False

    def __post_init__(self) -> None:
        if self.layout and self.layout not in LAYOUTS:
            raise InputError(f"“{self.layout}” is not a layout. Use {', '.join(LAYOUTS)}.")
        if unknown := set(self.columns) - set(ROLES):
            raise InputError(f"A column cannot be “{min(unknown)}”. It can be {', '.join(ROLES)}.")
