from django.urls import include, path

from surveyplan.areas import modules_named

urlpatterns = [
    path("api/v1/", include("api.urls")),
    path("openrosa/", include("api.openrosa.urls")),
    *(path("", include(urls)) for urls in modules_named("urls")),
]
