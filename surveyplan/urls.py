from django.urls import include, path
from django.views.i18n import set_language

from surveyplan.areas import modules_named

urlpatterns = [
    path("api/v1/", include("api.urls")),
    path("openrosa/", include("api.openrosa.urls")),
    path("language/", set_language, name="set_language"),
    *(path("", include(urls)) for urls in modules_named("urls")),
]
