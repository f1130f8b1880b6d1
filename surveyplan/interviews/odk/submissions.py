"""Taking in a filled form.

A refusal strands an interview on the phone, so whatever may belong to this study is stored, if
need be as unreadable.
"""

import hashlib
import re
from typing import Any
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override

from solver.errors import InputError
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.reports.payloads import MOST_BYTES, Receipt
from surveyplan.interviews.odk.form import form_id, form_of, main_prompt_language
from surveyplan.interviews.odk.reading import Submission, roster_id_of, text_in
from surveyplan.models import Enumerator, Flag, Outcome, Report, Study

#: Even with every character escaped, this much XML fits in a report.
MOST_XML_BYTES = MOST_BYTES // 2 - 1000


def record_submission(enumerator: Enumerator, xml: bytes) -> Receipt:
    study = enumerator.study

    def record(payload: dict[str, Any], *flags: str) -> Receipt:
        source = Report.Source.ODK
        return record_reports(study, [payload], enumerator=enumerator, source=source, flags=flags)[
            0
        ]

    try:
        root = fromstring(xml, forbid_dtd=True)
    except (ParseError, ValueError, LookupError):
        return record(_unreadable(study, xml, None), Flag.UNREADABLE)
    # Were it accepted here, the phone would never send it to where it belongs.
    if not root.get("id", form_id(study)).startswith(form_id(study)):
        raise _refusal(
            study,
            _(
                "This form is not from the study “%(study)s”, so it stays on your phone. "
                "Connect Collect to the study or server that it came from, and send it again."
            ),
        )
    try:
        payload = Submission(study, root).report()
    except ValueError:
        return record(_unreadable(study, xml, root), Flag.UNREADABLE)
    old = "visit" not in payload and _is_old(study, root.get("version", ""))
    receipt = record(payload, *([Flag.OLD_FORM] if old else []))
    if receipt.status == "rejected":
        return record(_unreadable(study, xml, root), Flag.UNREADABLE)
    return receipt


def _refusal(study: Study, words: Any) -> InputError:
    """In the language of the form's prompts, since Collect asks for none."""
    with override(main_prompt_language(study)):
        return InputError(words % {"study": study.name})


def _is_old(study: Study, version: str) -> bool:
    """A form of layout 1 asks today's questions until they are next changed."""
    if version.startswith("1."):
        return study.questions_revision > 0
    return version.partition(".")[2] != form_of(study).version.partition(".")[2]


def _unreadable(study: Study, xml: bytes, root: Element | None) -> dict[str, Any]:
    """A report that never counts, and keeps the XML for a coordinator to read."""
    if len(xml) > MOST_XML_BYTES:
        raise _refusal(study, _("This form is too large to store. Show it to your coordinator."))
    try:
        # Linked to the respondent where possible, so that their withdrawal erases it.
        person = roster_id_of(study, text_in(root, "person")) if root is not None else None
    except ValueError:
        person = None
    text = xml.decode(errors="replace")
    return {
        "uuid": str(uuid5(NAMESPACE_URL, hashlib.sha256(xml).hexdigest())),
        "person": person or "(unreadable)",
        "outcome": Outcome.DONT_KNOW,
        "xml": re.sub(r"[\x00-\x08\x0b-\x1f]", " ", text),
    }
