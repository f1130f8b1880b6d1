"""The roster's columns and the answers that serve like them, and who may see which."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from surveyplan.models import Role, Study
from surveyplan.seeds.groups import says_who_is_alike
from surveyplan.studies.questions.answers import all_column_values, answer_columns, is_answer_column
from surveyplan.studies.roster import columns_of, current_people

SITE = "site"
#: What a planner is shown in place of a column that the coordinator has not opened to them.
HIDDEN = "(hidden)"


def column_titles(study: Study) -> dict[str, str]:
    """Every column but the site, with the words under which it is offered."""
    return {name: name for name in columns_of(study)} | answer_columns(study)


def read_columns(study: Study, count: int, only: str = "") -> dict[str, list[str]]:
    """Each column's cells for the first `count` numbers. Whoever is no longer anyone has none."""
    columns: dict[str, list[str]] = defaultdict(lambda: [""] * count)
    rows = current_people(study).filter(number__lt=count)
    for number, site, attributes in rows.values_list("number", "site", "attributes"):
        for name, cell in (attributes | {SITE: site}).items():
            if cell and only in ("", name):
                columns[name][number] = str(cell)
    answered = all_column_values(study) if not only or is_answer_column(only) else {}
    for name, cells in answered.items():
        columns[name] = [cells.get(number, "") for number in range(count)]
    return dict(columns)


def estimator_columns(columns: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Those that can say who is tied to whom. An answer is known only of the interviewed."""
    return {
        name: cells
        for name, cells in columns.items()
        if name != SITE and not is_answer_column(name) and says_who_is_alike(name, cells)
    }


def may_see(study: Study, column: str) -> bool:
    """Whether the reader for whom `study` was fetched may learn anything of this column."""
    return study.role != Role.PLANNER or column == SITE or column in study.planner_columns


def limits_for_reader(study: Study, limits: Mapping[str, Any]) -> dict[str, Any]:
    """A run's limits, without the name or the value of a column that the reader may not see."""
    shown = dict(limits)
    for key in ("weight_column", "fair_column"):
        if key in shown and not may_see(study, shown[key]):
            shown[key] = HIDDEN
    if shown.get("weight_column") == HIDDEN:
        shown.pop("weight_value", None)
    return shown
