"""The pages that take files in, through a preview, and hand them out."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from solver.errors import InputError
from surveyplan.exchange import exports, imports
from surveyplan.exchange.forms import ReadingForm, without_flags
from surveyplan.files.downloads import download
from surveyplan.files.outline import outline
from surveyplan.models import Role, Study
from surveyplan.models.transfer import Upload
from surveyplan.studies import uploads
from surveyplan.studies.access import study_page
from surveyplan.studies.reference import current_reference
from surveyplan.web.pages import account


@require_GET
@study_page()
def files(request: HttpRequest, study: Study) -> HttpResponse:
    offered = [
        {
            "name": name,
            "export": export,
            "missing": exports.missing(study, name),
            "formats": [(suffix, exports.FORMAT_NAMES[suffix]) for suffix in export.formats],
        }
        for name, export in exports.EXPORTS.items()
        if exports.allowed(study, name)
    ]
    context = {
        "exports": offered,
        "reference": current_reference(study),
        "uploads": uploads.waiting(study).exclude(kind="roster"),
    }
    return render(request, "exchange/files.html", context)


@require_GET
@study_page()
def export(request: HttpRequest, study: Study, name: str, suffix: str) -> HttpResponse:
    content = exports.export(study, name, suffix, account(request))
    return download(f"{study.name[:80]} {name}", suffix, content, exports.CONTENT_TYPES[suffix])


@require_POST
@study_page(Role.COORDINATOR)
def upload(request: HttpRequest, study: Study, kind: str) -> HttpResponse:
    held = uploads.hold(study, kind, uploads.contents(request.FILES.getlist("file")))
    return redirect("roster-preview" if kind == "roster" else "preview", study.pk, held.pk)


@study_page(Role.COORDINATOR)
def preview(request: HttpRequest, study: Study, upload_id: UUID) -> HttpResponse:
    """The reading options travel in the query string, so what is confirmed is what was shown."""
    held = uploads.waiting(study).filter(pk=upload_id).first()
    if held is None:
        messages.warning(request, "That upload has been imported, discarded or left too long.")
        return redirect("files", study.pk)
    back = redirect("roster" if held.kind == "roster" else "files", study.pk)
    if "discard" in request.POST:
        held.delete()
        messages.success(request, "The upload was discarded. Nothing was imported.")
        return back
    kind, source = imports.KINDS[held.kind], uploads.held_files(held)
    form = ReadingForm(held.kind, request.GET)
    context: dict[str, Any] = {"upload": held, "kind": kind, "form": form}
    options, found = {}, {}
    try:
        options = form.options()
        pending = imports.prepare(study, held.kind, source, **options)
        if request.method == "POST":
            counts = imports.in_words(held.kind, pending.store(account(request)))
            Upload.objects.filter(pk=held.pk).delete()
            messages.success(request, f"Imported the {kind.title}: {counts}.")
            return back
    except InputError as error:
        context["problem"] = without_flags(str(error))
    else:
        found = pending.columns
        context |= {
            "pending": pending,
            "warnings": list(map(without_flags, pending.warnings)),
            "counts": [
                (pending.counts[k], w) for k, w in kind.counts.items() if k in pending.counts
            ],
        }
    context["outline"] = outline(source, options, spaces=held.kind == "reference")
    form.offer(context["outline"], found)
    return render(request, "exchange/preview.html", context)
