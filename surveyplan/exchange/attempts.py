"""One go at an upload, for a preview or to store it. A large upload is tried by a job."""

from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver.errors import InputError
from solver.work import Progress, no_progress
from surveyplan import jobs
from surveyplan.exchange import imports
from surveyplan.files.advice import as_advice
from surveyplan.files.outline import outline
from surveyplan.jobs.running import Cancelled
from surveyplan.models import Job
from surveyplan.models.transfer import Upload
from surveyplan.studies import uploads
from surveyplan.studies.audit import audit

#: Some 15,000 people or 80,000 ties, which a request reads and stores in about a second.
LARGE_BYTES = 1024**2
GONE = gettext_lazy("This upload was discarded or left too long. Upload the file again.")

#: What came of it, as JSON: `problem`, or else `answer` and the rows to show.
Outcome = dict[str, Any]


def is_large(upload: Upload) -> bool:
    packed = (".zip", ".gz", ".xlsx", ".ods", ".zsav")
    return (
        sum(size * (5 if name.lower().endswith(packed) else 1) for name, size in upload.parts)
        > LARGE_BYTES
    )


def attempt(
    upload: Upload,
    options: dict[str, Any],
    by: User | None,
    *,
    store: bool,
    progress: Progress = no_progress,
    job: Job | None = None,
) -> Outcome:
    source = uploads.held_files(upload)
    outcome: Outcome = {"options": options, "stored": False}
    stage = [0.0, 0.5 if store else 0.9]

    def report(share: float, message: str) -> None:
        progress(
            stage[0] + share * (stage[1] - stage[0]),
            _("Storing") if stage[0] else _("Reading the file"),
        )

    try:
        pending = imports.prepare(upload.study, upload.kind, source, report, **options)
        outcome["warnings"] = [as_advice(text).as_json() for text in pending.warnings]
        if store:
            stage[:] = 0.5, 1
            report(0, _("Storing"))
            with transaction.atomic():
                # First, so that of two attempts at once only one goes on.
                if not _waiting(upload).update(stored=True, content=b""):
                    raise InputError(GONE)
                answer = imports.answer(pending, pending.store(by))
                if job and not job.this_attempt().update(seen_at=timezone.now()):
                    raise Cancelled
                stored = outcome | {"stored": True, "answer": answer}
                Upload.objects.filter(pk=upload.pk).update(outcome=stored)
            return stored
        outcome["answer"] = imports.answer(pending, pending.counts)
        outcome |= {"header": list(pending.header), "rows": list(map(list, pending.rows))}
    except InputError as error:
        outcome |= {"problem": as_advice(error).as_json(), "error": str(error)}
    outcome["outline"] = asdict(outline(source, options, spaces=upload.kind == "reference"))
    return outcome


def _waiting(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk, stored=False)


def start(upload: Upload, options: dict[str, Any], by: User | None, *, store: bool) -> Job:
    with transaction.atomic():
        upload.job = jobs.start(
            "import",
            study=upload.study,
            user=by,
            upload=str(upload.pk),
            options=options,
            store=store,
            language=translation.get_language(),
        )
        _waiting(upload).update(job=upload.job, outcome=None)
        audit(upload.study, by, "import.start" if store else "import.check", kind=upload.kind)
    return upload.job


def run(job: Job, progress: Progress) -> dict[str, Any]:
    """Every member may watch a job, so what names people is kept with the upload instead."""
    upload = Upload.objects.filter(pk=job.params["upload"]).first()
    if upload is None:
        raise InputError(GONE)
    if not upload.stored:
        options, store = job.params["options"], job.params["store"]
        with translation.override(job.params["language"]):
            outcome = attempt(
                upload, options, job.created_by, store=store, progress=progress, job=job
            )
            refusal = _("The file cannot be imported as it is. Nothing was stored.")
        _waiting(upload).filter(job=job).update(outcome=outcome)
        if "problem" in outcome:
            raise InputError(refusal)
    return {"stored": job.params["store"]}
