"""The survey systems whose exports we know by their own columns."""

import re
from collections.abc import Sequence

from surveyplan.files.columns import fold
from surveyplan.files.grids import Row
from surveyplan.files.translation import gettext

ODK, SURVEYCTO, KOBO = "ODK Central", "SurveyCTO", "Kobo"
QUALTRICS, REDCAP, TRELLIS, CANVAS = "Qualtrics", "REDCap", "Trellis", "Network Canvas"
#: Those with a table of submissions and a table for each repeat.
FORMS = (ODK, SURVEYCTO, KOBO)

REDCAP_EVENT = ("redcap_event_name", "Event Name")
REDCAP_REPEAT = ("redcap_repeat_instrument", "Repeat Instrument")
REDCAP_INSTANCE = ("redcap_repeat_instance", "Repeat Instance")
_QUALTRICS_OWN = {
    *("startdate", "enddate", "status", "ipaddress", "progress", "durationinseconds", "finished"),
    *("recordeddate", "responseid", "responseset", "locationlatitude", "locationlongitude"),
    *("locationaccuracy", "distributionchannel", "userlanguage"),
}
_FORMS_OWN = {
    *("start", "end", "starttime", "endtime", "today", "deviceid", "subscriberid", "simid"),
    *("submissiondate", "key", "parentkey", "instanceid", "formdefversion", "formversion"),
    *("submitterid", "submittername", "attachmentspresent", "attachmentsexpected", "edits"),
    *("reviewstate", "reviewstatus", "reviewquality", "reviewcomments", "reviewcorrections"),
}


def system_of(headings: Sequence[str]) -> str:
    """The system that wrote these headings, or ""."""
    has, folded = {heading.lower() for heading in headings}, set(map(fold, headings))
    if "networkcanvasegouuid" in folded:
        return CANVAS
    if folded & {"questiondkrf", "questionnoone", "associatedrespondentid", "dkcount"}:
        return TRELLIS
    if has & {"_uuid", "_index", "_parent_index"}:
        return KOBO
    if has & {"submissiondate", "meta-instanceid", "parent_key"} or folded >= {
        "submissiondate",
        "key",
    }:
        is_cto = folded & {"formdefversion", "reviewstatus"} or any(h[:7] == "set-of-" for h in has)
        return SURVEYCTO if is_cto else ODK
    if "responseid" in folded and folded & {"startdate", "recordeddate"}:
        return QUALTRICS
    is_labelled = has & {"complete?", "repeat instance"} or has >= {"event name", "record id"}
    is_raw = "record_id" in has and any(h.endswith("_complete") or "___" in h for h in has)
    return REDCAP if is_labelled or is_raw or any(h.startswith("redcap") for h in folded) else ""


def question_in(heading: str, system: str) -> str:
    """A heading without the groups round its question, or "" for a system's own column."""
    if system == QUALTRICS:
        return "" if fold(heading) in _QUALTRICS_OWN else heading
    if system == REDCAP:
        is_own = heading in (*REDCAP_EVENT, *REDCAP_REPEAT, *REDCAP_INSTANCE, "Complete?")
        return "" if is_own or heading.endswith(("_complete", "_timestamp")) else heading
    if system not in FORMS:
        return heading
    if heading.startswith(("_", "meta-", "meta/", "SET-OF-")) or fold(heading) in _FORMS_OWN:
        return ""
    return re.split(r"[-/.]", heading)[-1]


def labels_hint(system: str, headings: Sequence[str]) -> str:
    """What to add to a message about columns, where the headings are questions in words."""
    if not any(" " in heading for heading in headings):
        return ""
    return {
        KOBO: (
            " "
            + gettext("This Kobo export has labels. Export it again with “XML values and headers”.")
        ),
        REDCAP: (" " + gettext("This REDCap export has labels. Export it again as “raw data”.")),
    }.get(system, "")


def qualtrics_header(rows: list[Row]) -> tuple[list[str], list[str], int] | None:
    """The headings, the questions' wording and how many rows they take, if Qualtrics wrote them."""
    first, second = (cells for _, cells in [*rows, (0, [])][:2])
    if first[:1] == ["V1"] and second[:1] == ["ResponseID"]:
        # Its older export names its own columns in the second row.
        pairs = zip(first, second, strict=False)
        return [b if re.fullmatch(r"V\d+", a) else a for a, b in pairs], second, 2
    if any(cell.startswith('{"ImportId"') for _, cells in rows[2:3] for cell in cells):
        return first, second, 3
    if system_of(first) != QUALTRICS:
        return None
    # Its workbook has no third row, and people delete the others. A response's id is R_ and more.
    key = "".join(second[list(map(fold, first)).index("responseid") :][:1])
    if "ImportId" in key:
        return first, [], 2
    return (first, second, 2) if re.search(r"\s|-ID", key) else (first, [], 1)
