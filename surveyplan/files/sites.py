"""Sites: their names, and ids that start again in each."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, groupby

from surveyplan.files.advice import Advice, Choice, Unclear
from surveyplan.files.columns import GROUPS
from surveyplan.files.evidence import is_detail, is_yes_or_no, words_of
from surveyplan.files.sources import listed
from surveyplan.files.spelling import in_words, respelling, spellings
from surveyplan.files.tables import Table, repeated
from surveyplan.files.translation import gettext

_PLACES = {
    *("village", "vil", "site", "school", "class", "community", "comm", "cluster", "district"),
    *("region", "county", "parish", "ward", "town", "city", "country", "camp", "clinic"),
    *("facility", "centre", "center", "group", "grp", "section", "cohort", "psu", "ea"),
}


def in_site(site: str, local_id: str) -> str:
    return f"{site}-{local_id}"


def site_column(table: Table) -> int:
    """For ids that the user says start again in each site."""
    if (column := group_column(table)) is None:
        raise Unclear(
            gettext(
                "%(file)s: ids that start again in each site need a site column. Its columns "
                "are: %(columns)s. Choose it (--column site=HEADING)."
            )
            % {"file": table.name, "columns": listed(table.header)}
        )
    return column


def group_column(table: Table) -> int | None:
    """The site, or else a column such as class within which people may be numbered."""
    if "site" in table.options.columns or table.options.local_ids:
        column = table.role("site")
        if column is not None or "site" in table.options.columns:
            return column
    free = [column for column in table.filled if table.uses.get(column, "site") == "site"]
    named = (i for group in GROUPS for i in free if table.keys[i] in group)
    return next(chain(named, (i for i in free if _names_a_place(table.questions[i]))), None)


def _names_a_place(heading: str) -> bool:
    words = set(words_of(heading)) - {
        "id",
        "code",
        "name",
        "no",
        "num",
        "number",
        "ego",
        "source",
        "from",
    }
    return len(words) == 1 and words <= _PLACES


def named_site_column(table: Table) -> int | None:
    """The site of the person named, such as alter_village, for ties between sites."""
    for column in table.unread():
        words = words_of(table.questions[column])
        rest = [word for word in words if word not in ("alter", "target", "to", "friend")]
        if len(rest) < len(words) and _names_a_place(" ".join(rest)):
            return column
    return None


def block_column(table: Table, before: int) -> int | None:
    """A column in front that parts the rows into runs, as a site under any heading would."""
    for column in table.unread() if table.has_header else ():
        cells = [row[column] for row in table.sample]
        runs = sum(1 for _ in groupby(cells))
        is_runs = runs == len(set(cells)) <= len(cells) / 2
        if column < before and is_runs and not is_detail(table.questions[column]):
            return column
    return None


def whole_numbers(texts: list[str]) -> list[str]:
    whole = {text: text[:-2] for text in set(texts) if text[-2:] == ".0" and text[:-2].isdecimal()}
    return [whole.get(text, text) for text in texts] if whole else texts


def tidy_sites(table: Table, texts: list[str]) -> list[str]:
    """The sites of a column. Those spelt alike are joined if the user asks, and else warned of."""
    sites, options = whole_numbers(texts), table.options
    found = [site for site, _ in Counter(sites).most_common() if site and "\n" not in site]
    if options.match_spelling:
        usual = respelling(found, options.roster_sites)
        return [usual.get(site, site) for site in sites]
    every = list(dict.fromkeys([*options.roster_sites, *found]))
    if alike := [group for group in spellings(every) if not set(group).isdisjoint(found)]:
        table.warnings.append(
            Advice(
                gettext("%(file)s: these are read as different sites: %(spellings)s.")
                % {"file": table.name, "spellings": in_words(alike)},
                Choice(gettext("If they are spellings of one, join them"), match_spelling=True),
            )
        )
    return sites


def ways_to_part(table: Table, ids: Sequence[str]) -> list[Choice]:
    """For repeated ids: the columns within whose values they are not repeated."""
    group = group_column(table)
    columns = table.unread() if group is None else [group, *table.unread()]
    choices = []
    for column in dict.fromkeys(columns):
        sites = table.texts(column)
        is_few = column == group or (len(set(sites)) * 3 <= len(sites) and not is_yes_or_no(sites))
        if is_few and all(sites) and not repeated(list(map(in_site, sites, ids))):
            label = gettext("If ids start again in each “%(column)s”, keep them apart") % {
                "column": table.header[column]
            }
            choices.append(Choice(label, local_ids=True, columns={"site": table.pointer(column)}))
            if column == group:
                break
    return choices[:3]
