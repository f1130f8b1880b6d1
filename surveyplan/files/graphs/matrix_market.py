"""Matrix Market, read by SciPy: a square matrix whose people are numbered from 1."""

import io
import re

from scipy import sparse
from scipy.io import mminfo, mmread

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.graphs.listing import no_tie_warning, refuse_named_weight
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext


def read(name: str, text: str, options: Options, weight: str | None) -> Ties:
    refuse_named_weight(name, weight)
    options.refuse(name, "Matrix Market", "relation")
    banner, _, body = text.lstrip().partition("\n")
    # SciPy takes 0,5 for 0, as it does 0.5 among integers, and no comment below the sizes.
    banner = "%%MatrixMarket " + " ".join(banner.lower().replace("integer", "real").split()[1:])
    data = (banner + "\n" + re.sub("%.*", "", body).replace(",", ".") + "\n").encode()
    try:
        count, columns, entries, _, kind, symmetry = mminfo(io.BytesIO(data))
        size_limits.check(name, count, size_limits.PEOPLE, gettext_noop("people"))
        size_limits.check(name, entries, size_limits.TIES, gettext_noop("entries"))
        if count != columns:
            raise ValueError(gettext("a network's matrix has as many rows as columns"))
        matrix = sparse.coo_array(mmread(io.BytesIO(data)))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        cause = str(error).lower().rstrip(".")
        raise InputError(
            gettext("%(file)s, %(cause)s. Correct the file, or copy it again.")
            % {"file": name, "cause": cause}
        ) from None
    if weight and kind == "pattern":
        raise InputError(
            gettext("%(file)s holds a pattern of ties, with no weights.") % {"file": name}
        )
    general = symmetry == "general"
    keep = (matrix.data != 0) & (general | (matrix.row >= matrix.col))
    warnings: list[str] = []
    below = keep & (matrix.data.real < 0)
    if below.any() and options.columns.get("tie") != "":
        warnings.append(no_tie_warning(name, f"{matrix.data[below][0].real:g}", below.sum()))
        keep &= ~below
    labels = [str(number) for number in range(1, count + 1)]
    weights = matrix.data[keep].real if weight else None
    ends = matrix.row[keep], matrix.col[keep]
    ties = Ties(name, "Matrix Market", labels, *ends, weights, general, warnings=warnings)
    return ties.mutual_if_symmetric()
