from django.urls import include, path

urlpatterns = [
    path("", include(f"api.{area}"))
    for area in ["transfer", "seeding", "analyses", "planning", "devices", "accounts", "jobs"]
]
