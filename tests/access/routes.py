"""Who may use each route. A route that is missing here fails the walk: decide, then add it."""

import re

from django.urls import URLResolver, get_resolver

# S stands for studies/<study_id>, and C for one of its campaigns.
# `members_read` lets planners GET, and coordinators do all.
TABLE = {
    "anyone": """
        login/  logout/  reset/  reset/<secret>/  join/<secret>/
        language/
        phone/  phone/manifest.json  phone/service-worker.js
        api/v1/schema/  api/v1/docs/  api/v1/device/enrol/
    """,
    # Not there unless `serve --wifi` runs.
    "no_one": """
        wifi/  wifi/certificate.crt
    """,
    "accounts": """
        /  studies/new/  account/  api/v1/studies/  api/v1/methods/
    """,
    "owner": """
        account/tokens/<token_id>/revoke/
    """,
    "enumerators": """
        api/v1/assignments/  api/v1/reports/  api/v1/allowances/  api/v1/households/
        api/v1/visits/  api/v1/device/reports/<report_uuid>/
        api/v1/device/  api/v1/device/roster/  api/v1/device/photos/  api/v1/device/withdrawn/
        openrosa/<token>/formList  openrosa/<token>/form.xml  openrosa/<token>/manifest
        openrosa/<token>/media/<name>  openrosa/<token>/submission
    """,
    "members": """
        S/  api/v1/S/progress/
        S/budget/  S/budget/<proposal_id>/  api/v1/S/proposals/  api/v1/S/proposals/<proposal_id>/
        S/analyses/  S/analyses/<analysis_id>/  S/analyses/<analysis_id>/report/
        S/analyses/<analysis_id>/seeds.csv  S/analyses/<analysis_id>/seeds.xlsx
        api/v1/S/analyses/<analysis_id>/
        S/seedings/  S/seedings/<run_id>/  api/v1/S/seedings/<run_id>/
        S/seedings/<run_id>/seeds.csv  S/seedings/<run_id>/seeds.xlsx
        S/analyses/<analysis_id>/whom-to-seed.csv  S/analyses/<analysis_id>/whom-to-seed.xlsx
        S/seedings/<run_id>/whom-to-seed.csv  S/seedings/<run_id>/whom-to-seed.xlsx
        S/campaigns/  C/  C/follow-ups/<follow_up_id>/
        api/v1/C/  api/v1/C/follow-ups/<follow_up_id>/  api/v1/S/analyses/<analysis_id>/detectable/
        S/files/  S/files/<name>.<suffix>  api/v1/S/exports/<filename>
        jobs/<job_id>/  api/v1/jobs/<job_id>/
    """,
    "members_read": """
        api/v1/S/  api/v1/S/analyses/  api/v1/S/seedings/
        api/v1/S/campaigns/  api/v1/C/follow-ups/  api/v1/C/wording/
    """,
    "coordinators": """
        S/roster/  S/roster/add/  S/roster/<number>/edit/  S/roster/upload/
        S/roster/uploads/<upload_id>/  api/v1/S/roster/
        S/roster/people/<number>/  S/roster/people/<number>/change/
        S/settings/  api/v1/S/copy/  S/homes/  api/v1/S/imports/<upload_id>/
        S/listing/  S/listing/duplicates/  api/v1/S/listing/  api/v1/S/listing/duplicates/
        api/v1/S/listing/sites/<site_id>/finish/
        api/v1/S/people/  api/v1/S/people/<number>/  api/v1/S/people/<number>/confirm/
        api/v1/S/people/<number>/interview/  api/v1/S/people/<number>/merge/
        api/v1/S/people/<number>/reassign/  api/v1/S/people/<number>/removal/
        api/v1/S/people/<number>/revisit/  api/v1/S/people/<number>/withdraw/
        api/v1/S/review/  api/v1/S/review/<report_id>/
        api/v1/S/back-checks/  api/v1/S/back-checks/<check_id>/
        S/questions/edit/  S/questions/language/  S/questions/xlsform/
        api/v1/S/questionnaire/xlsform/
        S/campaigns/new/<analysis_id>/  C/change/  C/wording/  C/follow-ups/new/
        C/follow-ups/<follow_up_id>/close/  C/follow-ups/<follow_up_id>/learn/
        api/v1/C/follow-ups/<follow_up_id>/close/  api/v1/C/follow-ups/<follow_up_id>/learn/
        api/v1/C/end/  api/v1/C/hand-over/  api/v1/C/records/  api/v1/C/rounds/  api/v1/C/seeds/
        S/roster/photos/  api/v1/S/photos/
        S/questions/  api/v1/S/questionnaire/
        S/enumerators/  S/enumerators/<enumerator_id>/  S/enumerators/<enumerator_id>/change/
        S/enumerators/<enumerator_id>/collect/  S/enumerators/<enumerator_id>/phone/
        S/enumerators/<enumerator_id>/phone/<enrolment_id>/
        api/v1/S/enumerators/  api/v1/S/enumerators/<enumerator_id>/
        api/v1/S/enumerators/<enumerator_id>/tokens/
        api/v1/S/enumerators/<enumerator_id>/enrolment/
        S/plan/  api/v1/S/plan/  api/v1/S/plan/top-up/
        S/progress/  S/progress/assignments/  S/progress/next-wave/
        S/review/  S/review/<report_id>/  S/quality/  S/quality/<check_id>/
        S/paper/  S/paper/enter/<number>/
        S/paper/visits/sheets/<enumerator_id>/  S/paper/visits/enter/<visit_id>/
        S/paper/sheets/<enumerator_id>/  S/paper/roster/<enumerator_id>/
        S/analyses/new/  S/analyses/<analysis_id>/reproduce/
        api/v1/S/analyses/<analysis_id>/reproduce/
        S/seedings/new/  S/seedings/<run_id>/again/
        S/seedings/<run_id>/stop/  api/v1/S/seedings/<run_id>/stop/
        S/files/reference/  S/files/reports/  S/files/phone/  S/files/uploads/<upload_id>/
        api/v1/S/reference/  api/v1/S/reports/import/  api/v1/S/outbox/
        S/members/  S/members/<account_id>/  S/members/invitations/<invitation_id>/cancel/
        api/v1/S/members/  api/v1/S/members/<account_id>/
        api/v1/S/members/<account_id>/reset-link/
        api/v1/S/invitations/  api/v1/S/invitations/<invitation_id>/
        S/audit/  S/audit/download/  api/v1/S/audit/
        jobs/<job_id>/cancel/  api/v1/jobs/<job_id>/cancel/
    """,
}

AUDIENCE = {
    route.replace("C/", "S/campaigns/<campaign_id>/"): audience
    for audience, routes in TABLE.items()
    for route in routes.split()
}


def served(patterns=None, prefix=""):
    """Each route of the product, spelt as in the table, with its view."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(pattern.pattern)
        if isinstance(pattern, URLResolver):
            yield from served(pattern.url_patterns, route)
        else:
            short = re.sub(r"<\w+:", "<", route).replace("studies/<study_id>", "S")
            yield short or "/", pattern.callback
