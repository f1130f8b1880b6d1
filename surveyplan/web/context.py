"""The menu, for every template."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from surveyplan.models import Role, Study

# Group, then each link's route, its label, and whether a planner may follow it.
MENU = {
    "": [("study", "Overview", True)],
    "Prepare": [
        ("roster", "Roster", False),
        ("questionnaire", "Questions", False),
        ("planning", "Budget planner", True),
        ("enumerators", "Enumerators", False),
        ("plan", "Plan", False),
    ],
    "Fieldwork": [
        ("progress", "Progress", False),
        ("review", "Review", False),
        ("quality", "Quality", False),
        ("paper", "Paper", False),
    ],
    "Seeds": [("analyses", "Results", True), ("seeding", "Full network", True)],
    "Study": [
        ("files", "Import and export", True),
        ("members", "Members", False),
        ("audit", "Audit log", False),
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
