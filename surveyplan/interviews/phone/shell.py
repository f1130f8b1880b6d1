"""Serving the app itself: its one page, its manifest and its service worker."""

import hashlib
import json
from pathlib import Path

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from surveyplan.web.addresses import phone_url

FOLDER = Path(__file__).resolve().parents[2] / "static" / "phone"
WORKER = "service-worker.js"


def enrolment_link(request: HttpRequest, code: str) -> str:
    # A fragment is not sent with the request, so the code stays out of every log.
    return f"{phone_url(request, reverse('phone-app'))}#enrol/{code}"


@require_safe
@cache_control(no_cache=True)
def page(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_page())


@require_safe
@cache_control(no_cache=True)
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"phone/icons/{size}.png"), "sizes": f"{size}x{size}", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    content = {
        "name": "surveyplan",
        "description": "Interviews for a surveyplan study, with or without signal.",
        "start_url": reverse("phone-app"),
        "scope": reverse("phone-app"),
        "display": "standalone",
        "background_color": "#f6f8f9",
        "theme_color": "#0f766e",
        "icons": [icon | {"type": "image/png"} for icon in icons],
    }
    return JsonResponse(content, content_type="application/manifest+json")


@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """The worker, after a line that changes with any file of the app: that is what updates it."""
    files = _files()
    digest = hashlib.sha256(_page().encode())
    for name in files:
        digest.update(name.encode() + (FOLDER / name).read_bytes())
    release = {
        "id": digest.hexdigest()[:12],
        "files": [reverse("phone-app"), reverse("phone-manifest")]
        + [static(f"phone/{name}") for name in files if name != WORKER],
    }
    source = f"self.release = {json.dumps(release)};\n{(FOLDER / WORKER).read_text('utf-8')}"
    return HttpResponse(source, content_type="text/javascript; charset=utf-8")


def _files() -> list[str]:
    found = (path for kind in ("js", "css", "png") for path in FOLDER.rglob(f"*.{kind}"))
    return sorted(path.relative_to(FOLDER).as_posix() for path in found)


def _page() -> str:
    # Without the request: the page is cached on the phone, and must hold nothing of a session.
    files = [f"phone/{name}" for name in _files() if name != WORKER]
    context = {
        "modules": [name for name in files if name.endswith(".js") and "too-old" not in name],
        "extensions": [name for name in files if name.endswith("/extension.js")],
        # The app's own comes first, so that a folder's rules can build on it.
        "styles": sorted((n for n in files if n.endswith(".css")), key=lambda n: n.count("/")),
    }
    return render_to_string("interviews/phone/app.html", context)
