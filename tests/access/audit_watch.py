"""Middleware for the whole test suite: a request that changes or exports data must be audited.

It reads the SQL that each request runs, so every test of every route also tests the audit log.
"""

import re
import traceback

from django.db import connection

WRITE = re.compile(r'(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(surveyplan_\w+|auth_user)')
#: Functions whose writes need no entry of their own.
EXEMPT = {
    "refresh_assignments",  # derived from the plan and the reports
    "deliver",  # notes that a device has its list
    "refresh_visits",
    "deliver_visits",
    "run_if_queued",  # a job, whose start is audited
    "update_last_login",
    "find_token",  # notes that a device has synced
    "locked",
    "changing",  # takes the study's lock
}
#: A file waiting for its preview to be confirmed is not yet part of the study.
STAGING = "surveyplan_upload"


def middleware(respond):
    def watched(request):
        # Outside a test's own transaction, a rollback cannot be seen in the SQL.
        if not connection.in_atomic_block:
            return respond(request)
        written, savepoints = [], {}

        def watch(execute, sql, params, many, context):
            result = execute(sql, params, many, context)
            if sql.startswith("SAVEPOINT"):
                savepoints[sql.split()[-1]] = len(written)
            elif sql.startswith("ROLLBACK TO"):
                del written[savepoints[sql.split()[-1]] :]
            elif (write := WRITE.match(sql)) and (sql[0] == "I" or context["cursor"].rowcount):
                callers = {frame.f_code.co_name for frame, _ in traceback.walk_stack(None)}
                if not callers & EXEMPT and write[1] != STAGING:
                    written.append(write[1])
            return result

        with connection.execute_wrapper(watch):
            response = respond(request)
        # A device's reports are their own log.
        from_device = getattr(getattr(request, "auth", None), "enumerator", None)
        exported = response.get("Content-Disposition", "").startswith("attachment")
        if (written or exported) and not from_device:
            done = f"wrote to {sorted(set(written))}" if written else "exported a file"
            assert "surveyplan_auditevent" in written, (
                f"{request.method} {request.path} {done} and left nothing in the audit log"
            )
        return response

    return watched
