"""The pages that take files in, through a preview, and hand them out."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from surveyplan import jobs
from surveyplan.exchange import attempts, exports, wording
from surveyplan.exchange.forms import ReadingForm
from surveyplan.files.accounts import LEFT_OUT, Account, by_use
from surveyplan.files.downloads import download
from surveyplan.files.outline import Outline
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
            "missing": export.missing(study),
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
    held = uploads.recent(study).filter(pk=upload_id).first()
    if held is None:
        messages.warning(request, _("That upload has been imported, discarded or left too long."))
        return redirect("files", study.pk)
    back = redirect("roster" if held.kind == "roster" else "files", study.pk)
    form = ReadingForm(held.kind, request.GET)
    outcome = held.outcome
    if "discard" in request.POST and not held.stored:
        if held.job:
            jobs.cancel(held.job)
        held.delete()
        messages.success(request, _("The upload was discarded. Nothing was imported."))
        return back
    if not held.stored:
        options, store = form.options(), request.method == "POST" and "again" not in request.POST
        if not attempts.is_large(held):
            outcome = attempts.attempt(held, options, account(request), store=store)
        elif _needs_a_job(held, options, request):
            attempts.start(held, options, account(request), store=store)
            return redirect(request.get_full_path())
    if outcome and outcome["stored"]:
        Upload.objects.filter(pk=held.pk).delete()
        messages.success(request, wording.imported(held.kind, outcome["answer"]))
        return back
    context = {"upload": held, "form": form, "words": wording.KINDS[held.kind]}
    if outcome is None:
        return render(request, "exchange/working.html", context | {"job": held.job})
    return render(request, "exchange/preview.html", context | _shown(held, outcome, form))


def _needs_a_job(held: Upload, options: dict[str, Any], request: HttpRequest) -> bool:
    if held.job is None:
        return True
    is_new = request.method == "POST" or held.job.params["options"] != options
    return held.job.finished and is_new


def _shown(held: Upload, outcome: attempts.Outcome, form: ReadingForm) -> dict[str, Any]:
    answer = outcome.get("answer", {})
    form.offer(Outline(**outcome["outline"]), answer.get("columns", {}))
    accounts = by_use(Account(**account) for account in answer.get("columns_read", ()))
    return outcome | {
        "problem": form.with_links(outcome["problem"]) if "problem" in outcome else None,
        "warnings": list(map(form.with_links, outcome.get("warnings", ()))),
        "counts": wording.counts(held.kind, answer),
        "accounts": [(wording.USES[use], columns, use == LEFT_OUT) for use, columns in accounts],
    }
