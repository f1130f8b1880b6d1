from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

AREAS = [
    "studies",
    "plans",
    "fieldwork",
    "accounts",
    "analyses",
    "devices",
    "jobs",
    "planning",
    "seeding",
    "exchange",
]

urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api-schema"), name="api-docs"),
    *(path("", include(f"api.{area}")) for area in AREAS),
]
