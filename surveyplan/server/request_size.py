"""Refusing an oversized request before Django spools it to the disk, which needs no login."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

#: A little above the largest file that can be imported, whose own refusal says more.
MOST_MEGABYTES = 300


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def answer(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and float(length) > MOST_MEGABYTES * 2**20:
            return JsonResponse({"detail": "The upload is too large."}, status=413)
        return get_response(request)

    return answer
