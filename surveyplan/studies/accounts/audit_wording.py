"""The audit log's codes in words. The download keeps the codes, for programs."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from surveyplan.models import AuditEvent
from surveyplan.templatetags.figures import whole

ACTIONS = {
    "analysis.export": _("Downloaded an analysis"),
    "analysis.start": _("Chose seeds from the survey"),
    "assignments.reassign": _("Moved visits to another enumerator"),
    "audit.export": _("Downloaded the audit log"),
    "back_check.draw": _("Drew interviews to check"),
    "back_check.record": _("Recorded the check of an interview"),
    "backup.restore": _("Restored a backup"),
    "backup.write": _("Made a backup"),
    "campaign.add": _("Added seeds to a campaign"),
    "campaign.close_sample": _("Closed a follow-up"),
    "campaign.end": _("Ended a campaign"),
    "campaign.import": _("Imported a follow-up's records"),
    "campaign.learn": _("Estimated the spread from a follow-up"),
    "campaign.mark": _("Recorded what seeds answered"),
    "campaign.reassign": _("Moved a campaign's visits to another enumerator"),
    "campaign.remove_records": _("Removed a follow-up's records"),
    "campaign.replace": _("Replaced seeds of a campaign"),
    "campaign.sample": _("Started a follow-up"),
    "campaign.start": _("Started a campaign"),
    "campaign.wording": _("Changed a campaign's wording"),
    "enrolment.issue": _("Made an enrolment code"),
    "enumerator.add": _("Added an enumerator"),
    "enumerator.change": _("Changed an enumerator"),
    "import.check": _("Checked a large file"),
    "import.start": _("Began to import a large file"),
    "invitation.cancel": _("Cancelled a member's invitation"),
    "invitation.create": _("Invited a member"),
    "job.cancel": _("Cancelled background work"),
    "listing.finish": _("Finished a site's listing"),
    "listing.questions": _("Chose the listing's questions"),
    "listing.record": _("Stored listed households"),
    "listing.settle": _("Settled likely duplicates"),
    "listing.start": _("Started a listing"),
    "member.join": _("Joined the study"),
    "member.remove": _("Removed a member"),
    "member.role": _("Changed a member's role"),
    "outbox.import": _("Imported a phone's outbox"),
    "password.link": _("Made a link to reset a password"),
    "people.read": _("Read people through the API"),
    "person.confirm": _("Confirmed a new person"),
    "person.edit": _("Edited a person"),
    "person.erase": _("Erased a person who withdrew"),
    "person.give_up": _("Gave up on a visit"),
    "person.merge": _("Merged two people"),
    "person.remove": _("Removed a person from the roster"),
    "person.restore": _("Put a person back on the roster"),
    "person.revisit": _("Asked for another visit"),
    "person.undo_merge": _("Undid a merge"),
    "photos.import": _("Imported photos"),
    "photos.remove": _("Removed the photos"),
    "plan.add_site": _("Added a site to the plan"),
    "plan.next_wave": _("Released the next visits"),
    "plan.open": _("Opened fieldwork"),
    "plan.stop_site": _("Stopped or resumed a site"),
    "plan.top_up": _("Topped up the plan"),
    "proposal.start": _("Asked the planner for a plan"),
    "questionnaire.confirm": _("Kept the example consent text"),
    "questionnaire.export": _("Downloaded the questions"),
    "questionnaire.set": _("Saved the questions"),
    "reference.load": _("Loaded a reference network"),
    "report.correct": _("Corrected a report"),
    "report.leave": _("Left a report out"),
    "report.use": _("Made a report count"),
    "report.void": _("Voided an interview"),
    "reports.record": _("Stored reports"),
    "roster.import": _("Imported a roster"),
    "roster.print": _("Printed the roster"),
    "seeding.export": _("Downloaded seeds chosen on a known network"),
    "seeding.start": _("Chose seeds on a known network"),
    "seeding.stop": _("Stopped a run early"),
    "sheets.export": _("Printed sheets"),
    "study.change": _("Changed the study's settings"),
    "study.copy": _("Copied a study"),
    "study.create": _("Created the study"),
    "token.issue": _("Gave a device access"),
    "token.revoke": _("Took away a device's access"),
    "visits.record": _("Stored a campaign's visits"),
    "answers.export": _("Downloaded the answers"),
    "assignments.export": _("Downloaded the assignments"),
    "codebook.export": _("Downloaded the codebook"),
    "invitations.export": _("Downloaded the invitations"),
    "locations.export": _("Downloaded the locations"),
    "nominations.export": _("Downloaded who named whom"),
    "outcomes.export": _("Downloaded the follow-up"),
    "pseudonyms.export": _("Downloaded the key to the codes"),
    "reference.export": _("Downloaded the reference network"),
    "reports.export": _("Downloaded the reports"),
    "roster.export": _("Downloaded the roster"),
    "seeds.export": _("Downloaded the seeds"),
    "shared.export": _("Downloaded the data without names"),
    "ties.export": _("Downloaded the ties"),
}
#: The details that are counts. The rest are ids and settings.
DETAILS = {
    "accepted": _("stored"),
    "added": _("new people"),
    "assignments": _("visits"),
    "changed": _("corrected"),
    "duplicate": _("already stored"),
    "flagged": _("to review"),
    "households": _("households"),
    "interviews": _("interviews"),
    "k": _("seeds"),
    "people": _("people"),
    "photos": _("photos"),
    "rejected": _("not stored"),
    "reports": _("reports"),
    "seeds": _("seeds"),
    "sheets": _("sheets"),
    "ties": _("ties"),
    "visits": _("visits"),
}


def in_words(action: str) -> str:
    return str(ACTIONS.get(action, action))


def shown(event: AuditEvent) -> dict[str, Any]:
    counts = [
        gettext("%(what)s: %(count)s") % {"what": DETAILS[key], "count": whole(value)}
        for key, value in event.detail.items()
        if key in DETAILS and type(value) is int
    ]
    return {"event": event, "action": in_words(event.action), "counts": counts}
