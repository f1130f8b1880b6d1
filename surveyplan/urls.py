from django.urls import include, path

AREAS = [
    "web",
    "accounts",
    "analysis",
    "collect",
    "desk",
    "jobs",
    "paper",
    "phone",
    "planning",
    "seeding",
    "transfer",
]

urlpatterns = [
    path("api/v1/", include("api.urls")),
    path("openrosa/", include("api.openrosa.urls")),
    *(path("", include(f"surveyplan.{area}.urls")) for area in AREAS),
]
