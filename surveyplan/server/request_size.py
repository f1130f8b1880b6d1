"""Refusing an oversized request before Django spools it to the disk, which needs no login."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

#: A little above the largest file that can be imported, whose own refusal says more.
MOST_MEGABYTES = 300


class SizeLimit(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and float(length) > MOST_MEGABYTES * 2**20:
            return JsonResponse({"detail": "The upload is too large."}, status=413)
        return None
