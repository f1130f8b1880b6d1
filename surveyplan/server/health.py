"""/healthz and /readyz, for a process manager and a load balancer.

They are answered ahead of the host check and the TLS redirect, because probes come by address
over plain HTTP.
"""

import shutil

from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from solver.errors import InputError
from surveyplan.jobs import broker
from surveyplan.server.database import is_behind

MIN_FREE_BYTES = 50 * 2**20


def ready() -> HttpResponse:
    """Ready means able to store a report, which needs no broker."""
    enough_room = shutil.disk_usage(settings.HOME).free >= MIN_FREE_BYTES
    checks = {
        "database": _database(),
        "disk": "ok" if enough_room else "full",
        "broker": "ok" if broker.is_reachable() else "unreachable",
    }
    if checks["database"] != "ok" or not enough_room:
        return JsonResponse({"status": "unavailable", **checks}, status=503)
    return JsonResponse({"status": "ok" if checks["broker"] == "ok" else "degraded", **checks})


def _database() -> str:
    try:
        return "not migrated" if is_behind() else "ok"
    except InputError:
        return "newer than this server"
    except Error:
        connection.close_if_unusable_or_obsolete()
        return "unreachable"


class Probes(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        path = request.path_info.removesuffix("/")
        if path not in ("/healthz", "/readyz"):
            return None
        response = ready() if path == "/readyz" else JsonResponse({"status": "ok"})
        response["Cache-Control"] = "no-store"
        return response
