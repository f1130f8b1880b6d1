from importlib import import_module
from pkgutil import iter_modules

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import api

_names = (module.name for module in iter_modules(api.__path__) if module.name != "urls")
_modules = (import_module(f"api.{name}") for name in _names)

urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api-schema"), name="api-docs"),
    *(path("", include(module)) for module in _modules if hasattr(module, "urlpatterns")),
]
