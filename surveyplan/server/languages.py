"""Pages follow the reader's language. The API does not, since programs may match its words."""

from typing import Any

from django.http import HttpRequest
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

#: The phone app has languages of its own, and is kept offline as one copy.
FOR_PROGRAMS = ("/api/", "/openrosa/", "/phone/")


class PageLanguage(LocaleMiddleware):
    def __call__(self, request: HttpRequest) -> Any:
        # A thread keeps the language of its last request.
        translation.deactivate()
        if request.path_info.startswith(FOR_PROGRAMS):
            return self.get_response(request)
        return super().__call__(request)
