"""Which kinds of tie to read, in a file that holds several."""

from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.evidence import is_hostile
from surveyplan.files.options import Options
from surveyplan.files.sources import listed
from surveyplan.files.translation import gettext

#: With more kinds of tie than this, a column holds remarks.
_MOST = 40


def choose_relations(
    name: str,
    relations: list[str],
    options: Options,
    warnings: list[str] | None,
    *,
    ask: bool = True,
) -> list[str]:
    """Those that the user named, or else all together, which `warnings` is told of if given.

    Where one sounds like dislike the user has to choose, unless `ask` is false.
    """
    if options.relation:
        return _named(name, relations, options.relation)
    hostile = list(filter(is_hostile, relations))
    if (
        ask
        and hostile
        and len(relations) <= _MOST
        and (friendly := [r for r in relations if r and r not in hostile])
    ):
        raise Unclear(
            gettext("%(file)s holds several relations, and %(hostile)s may be no tie at all.")
            % {"file": name, "hostile": listed(hostile)},
            Choice(
                gettext("Read only %(names)s") % {"names": listed(friendly, 5)},
                relation=",".join(friendly),
            ),
            Choice(gettext("Or read them all"), relation=",".join(filter(None, relations))),
        )
    if len(relations) > 1 and warnings is not None:
        warnings.append(
            Advice(
                gettext("%(file)s holds several relations, which were read together: %(names)s.")
                % {"file": name, "names": listed(relations)}
                + (
                    " "
                    + gettext("These may be no tie at all: %(names)s.") % {"names": listed(hostile)}
                )
                * bool(hostile),
                Choice(
                    gettext("Or read only some, such as %(example)s") % {"example": relations[0]},
                    relation=relations[0],
                ),
            )
        )
    return relations


def _named(name: str, relations: list[str], wanted: str) -> list[str]:
    chosen: list[str] = []
    # A relation's own name may hold a comma.
    for relation in sorted((r for r in relations if "," in r), key=len, reverse=True):
        if relation in wanted:
            chosen, wanted = [*chosen, relation], wanted.replace(relation, "")
    # ODK Central names a repeat's file FORM-REPEAT.csv.
    names = {r: r.casefold().removesuffix(".csv") for r in relations}
    for part in filter(None, map(str.strip, wanted.split(","))):
        key = part.casefold()
        found = [r for r, x in names.items() if key in (r.casefold(), x)]
        found = found or [
            r for r, x in names.items() if key.replace("_", "") in (x, x.rpartition("-")[2])
        ]
        found = found or [r for r, x in names.items() if x.endswith(f"-{key}")]
        if not found:
            there = listed(filter(None, relations)) or gettext("only one, with no name")
            raise Unclear(
                gettext("%(file)s has no relation “%(part)s” (--relation). It has: %(there)s.")
                % {"file": name, "part": part, "there": there}
            )
        chosen += found
    return list(dict.fromkeys(chosen))
