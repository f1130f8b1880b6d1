"""The menu, for every template."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from surveyplan.models import Role, Study

# Group, then each link's route, its label, and whether a planner may follow it.
MENU: dict[Any, list[tuple[str, Any, bool]]] = {
    "": [("study", _("Overview"), True)],
    _("Prepare"): [
        ("roster", _("Roster"), False),
        ("listing", _("Household listing"), False),
        ("questionnaire", _("Questions"), False),
        ("enumerators", _("Enumerators"), False),
        ("planning", _("Budget planner"), True),
        ("plan", _("Plan"), False),
    ],
    _("Fieldwork"): [
        ("progress", _("Progress"), False),
        ("homes", _("Homes"), False),
        ("review", _("Review"), False),
        ("quality", _("Quality"), False),
        ("paper", _("Paper"), False),
    ],
    _("Seeds"): [
        ("analyses", _("Results"), True),
        ("campaigns", _("Campaigns"), True),
        ("seeding", _("Full network"), True),
    ],
    _("Study"): [
        ("files", _("Import and export"), True),
        ("members", _("Members"), False),
        ("study-settings", _("Settings"), False),
        ("audit", _("Audit log"), False),
    ],
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    study: Study | None = getattr(request, "study", None)
    if study is None:
        return {}
    is_coordinator = study.role == Role.COORDINATOR
    links = [
        {"group": group, "label": label, "url": reverse(route, args=[study.pk])}
        for group, entries in MENU.items()
        for route, label, for_planners in entries
        if is_coordinator or for_planners
    ]
    here = max(
        (link for link in links if request.path.startswith(link["url"])),
        key=lambda link: len(link["url"]),
        default=None,
    )
    return {"study": study, "is_coordinator": is_coordinator, "menu": links, "menu_here": here}
