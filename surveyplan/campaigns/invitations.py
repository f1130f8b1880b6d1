"""How each invitation stands. It is worked out when read, so merges and undos need no care."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from surveyplan.models import Person
from surveyplan.models.campaigns import Campaign, CampaignSeed
from surveyplan.models.visits import Visit, VisitOutcome
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import people_by_id


class State(TextChoices):
    """From the furthest along. Of two invitations to one person, the further one counts."""

    TRAINED = "trained", _("Trained")
    ACCEPTED = "accepted", _("Accepted")
    DROPPED_OUT = "dropped_out", _("Dropped out")
    DECLINED = "declined", _("Declined")
    INVITED = "invited", _("To be asked")
    NOT_FOUND = "not_found", _("Not found")
    NOT_ASKED = "not_asked", _("Not asked")
    WITHDRAWN = "withdrawn", _("Withdrew")
    DUPLICATE = "duplicate", _("Same person as another seed")


#: Those who hold a place among the seeds.
HOLDING = (State.TRAINED, State.ACCEPTED, State.INVITED)


@dataclass
class Invitation:
    seed: CampaignSeed
    person: Person
    state: State
    replaced: bool

    @property
    def holds_place(self) -> bool:
        return self.state in HOLDING

    @property
    def has_agreed(self) -> bool:
        return self.state in (State.TRAINED, State.ACCEPTED)

    @property
    def vacant(self) -> bool:
        return not (self.holds_place or self.replaced)

    @property
    def phone(self) -> str:
        report = self.seed.visit.report
        return report.values.get("phone", "") if report else ""


def invitations_of(campaign: Campaign) -> list[Invitation]:
    """In the order in which they were made."""
    seeds = campaign.seeds.order_by("pk").select_related(
        "visit__report", "visit__enumerator", "visit__person__merged_into"
    )
    replaced = {seed.replaces_id for seed in seeds}
    invitations = [
        Invitation(seed, kept_person(seed.visit.person), _state(seed), seed.pk in replaced)
        for seed in seeds
    ]
    met = set()
    for invitation in sorted(invitations, key=lambda each: State.values.index(each.state)):
        if invitation.person.pk in met:
            invitation.state = State.DUPLICATE
        met.add(invitation.person.pk)
    return invitations


def _state(seed: CampaignSeed) -> State:
    visit, report = seed.visit, seed.visit.report
    if visit.person.withdrawn:
        return State.WITHDRAWN
    if seed.dropped_out:
        return State.DROPPED_OUT
    if seed.trained:
        return State.TRAINED
    if visit.status == Visit.Status.OPEN:
        return State.INVITED
    if visit.status == Visit.Status.RELEASED or report is None:
        return State.NOT_ASKED
    if report.values.get("accepts") == "yes":
        return State.TRAINED if report.values.get("trained") == "yes" else State.ACCEPTED
    met = report.outcome in (VisitOutcome.COMPLETE, VisitOutcome.REFUSED)
    return State.DECLINED if met else State.NOT_FOUND


def serving(invitations: Iterable[Invitation]) -> list[Invitation]:
    """Those from whom it spreads: the trained, or with no training recorded, all who accepted."""
    listed = list(invitations)
    trained = [each for each in listed if each.state == State.TRAINED]
    return trained or [each for each in listed if each.state == State.ACCEPTED]


def sources(campaign: Campaign, invitations: Iterable[Invitation]) -> list[Person]:
    """Those who serve, and those who had it before the analysis. No one until a seed serves."""
    people = [each.person for each in serving(invitations)]
    earlier = people_by_id(campaign.study, campaign.analysis.constraints.get("already_seeded", ()))
    kept = [kept_person(person) for person in earlier.values() if not person.withdrawn]
    return list(dict.fromkeys(people + kept)) if people else []


def tally(invitations: Iterable[Invitation]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for each in invitations:
        counts.update([each.state.value, *["to_replace"] * each.vacant])
    return {key: counts[key] for key in (*State.values, "to_replace")}


def by_site(invitations: Iterable[Invitation]) -> dict[str, list[Invitation]]:
    sites: dict[str, list[Invitation]] = {}
    for each in invitations:
        sites.setdefault(each.person.site, []).append(each)
    return dict(sorted(sites.items()))
