"""What a user can say about a file when it cannot be told from the file itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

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
    #: Turn every directed tie round.
    reverse: bool = False
