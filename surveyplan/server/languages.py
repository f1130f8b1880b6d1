"""Pages follow the reader's language. The API does not, since programs may match its words."""

from django.http import HttpRequest, HttpResponseBase
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

FOR_PROGRAMS = ("/api/", "/openrosa/")


class PageLanguage(LocaleMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # A thread keeps the language of its last request.
        translation.deactivate()
        if request.path_info.startswith(FOR_PROGRAMS):
            return self.get_response(request)
        return super().__call__(request)
