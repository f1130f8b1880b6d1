"""Pages follow the reader's language. The API does not, since programs may match its words.

The exception is a receipt, whose reason an enumerator reads on their phone.
"""

from typing import Any

from django.http import HttpRequest
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

#: The phone app has languages of its own, and is kept offline as one copy.
FOR_PROGRAMS = ("/api/", "/openrosa/", "/phone/")
RECEIPTS = ("/api/v1/reports/", "/api/v1/households/")


class PageLanguage(LocaleMiddleware):
    def __call__(self, request: HttpRequest) -> Any:
        # A thread keeps the language of its last request.
        translation.deactivate()
        asks = request.path_info in RECEIPTS and "HTTP_ACCEPT_LANGUAGE" in request.META
        if request.path_info.startswith(FOR_PROGRAMS) and not asks:
            return self.get_response(request)
        return super().__call__(request)
