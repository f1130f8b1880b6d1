"""Who or what is holding fieldwork up. The page puts each into words, with its mend."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median_low

from django.db.models import Count, Max, Q, QuerySet
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from surveyplan.fieldwork.assignments.outlook import Outlook, Site
from surveyplan.fieldwork.plans.shares import places_used, sites_outside
from surveyplan.models import Assignment, Enumerator, Person, Plan, Token

#: In the order in which they are shown.
KINDS = {
    "no_enumerator": "A site has work and nobody to do it.",
    "no_phone": "An enumerator has visits, and neither a device nor printed sheets.",
    "silent": "Nothing has been heard for days from an enumerator who has work.",
    "absent": "Someone found absent is the last left in their site, or has been sought for days.",
    "next_wave": "Enumerators have nothing to do until the last visits of a wave are made.",
    "second_list": "A site's second list waits for the last visits of its first.",
    "unused": "A site has had both lists, and non-response has left part of its share unused.",
    "slow": "A site will finish long after the others.",
    "limit": "The limit on interviews leaves out people whom the plan calls for.",
    "outside": "A site came onto the roster after the plan opened, and has no share.",
    "listing": "Sites are still being listed.",
    "review": "Reports wait for review.",
}
PATIENCE = timedelta(days=2)
#: An offline phone is meant to be out of reach while it works.
OFFLINE_PATIENCE = timedelta(days=7)
#: A list with no more than this share of it left is worth not waiting for.
NEARLY_DONE = 0.2
#: A slow site needs this many times as long as the typical one, and at least so many days more.
SLOW_TIMES, SLOW_DAYS = 2, 3
MOST_ABSENT = 20


@dataclass
class Holdup:
    kind: str
    #: Of the interviews, people, sites or reports in question.
    count: int
    site: str | None = None
    enumerator: Enumerator | None = None
    person: Person | None = None
    since: datetime | None = None
    #: Who could take a silent enumerator's work.
    heir: Enumerator | None = None


def holdups_of(outlook: Outlook, heard: dict[int, datetime]) -> list[Holdup]:
    plan, counts = outlook.plan, outlook.counts
    if plan is None or not plan.study.is_open:
        return []
    team = {member.pk: member for member in plan.study.enumerators.filter(active=True)}
    found = [
        *_of_team(outlook, plan, team, heard),
        *_absent(outlook, plan),
        *_of_sites(outlook, plan),
    ]
    idle = [
        pk for pk in team if pk not in counts.by_enumerator or not counts.by_enumerator[pk].open
    ]
    if counts.waves_left and counts.open and idle and counts.closed:
        found.append(Holdup("next_wave", counts.open))
    waiting = {
        "limit": counts.beyond_limit,
        "listing": counts.sites_to_come,
        "review": plan.study.reports.filter(needs_review=True).count(),
    }
    found += (Holdup(kind, count) for kind, count in waiting.items() if count)
    return sorted(found, key=lambda holdup: (list(KINDS).index(holdup.kind), -holdup.count))


def _of_team(
    outlook: Outlook, plan: Plan, team: dict[int, Enumerator], heard: dict[int, datetime]
) -> Iterator[Holdup]:
    visits: defaultdict[int | None, dict[str, int]] = defaultdict(dict)
    reached = set()
    held = _to_do(plan).values_list("enumerator", "person__site", "delivered")
    for member, site, delivered, count in held.annotate(n=Count("*")):
        visits[member][site] = visits[member].get(site, 0) + count
        reached |= {member} if delivered else set()
    # An offline phone chooses its own visits, of which the server hears only afterwards.
    used, carried = places_used(plan), plan.shares.exclude(token=None)
    for share, size, member, site in carried.values_list("pk", "size", "holder", "site"):
        if size > used[share]:
            visits[member][site] = visits[member].get(site, 0) + size - used[share]
            reached.add(member)

    for site, count in visits.pop(None, {}).items():
        yield Holdup("no_enumerator", max(count, outlook.sites.get(site, Site()).left), site)
    limit = timezone.now() - (OFFLINE_PATIENCE if plan.way == Plan.Way.OFFLINE else PATIENCE)
    tokens = Token.objects.filter(enumerator__study=plan.study, revoked_at=None)
    equipped = dict(tokens.values_list("enumerator").annotate(at=Max("created_at")))
    awake = [member for pk, member in team.items() if pk in heard and heard[pk] > limit]
    for pk, member in team.items():
        if pk not in visits:
            continue
        count = sum(visits[pk].values())
        if pk not in equipped and pk not in reached and pk not in heard:
            yield Holdup("no_phone", count, enumerator=member)
        elif max(plan.opened_at, heard.get(pk) or equipped.get(pk, plan.opened_at)) < limit:
            able = [other for other in awake if set(visits[pk]) <= set(other.sites or visits[pk])]
            heir = min(able, key=lambda other: sum(visits.get(other.pk, {}).values()), default=None)
            only = next(iter(visits[pk])) if len(visits[pk]) == 1 else None
            yield Holdup("silent", count, only, member, since=heard.get(pk), heir=heir)


def _absent(outlook: Outlook, plan: Plan) -> Iterator[Holdup]:
    now, tried = timezone.now(), _to_do(plan).filter(absences__gt=0)
    by_site = tried.values_list("person__site").annotate(n=Count("*"))
    last_left = [site for site, count in by_site if count == outlook.sites.get(site, Site()).open]
    sought = tried.filter(Q(absent_at__lt=now - PATIENCE) | Q(person__site__in=last_left))
    for visit in sought.select_related("person").order_by("come_back", "pk")[:MOST_ABSENT]:
        expected = parse_datetime(visit.come_back)
        if expected is None or expected < now:
            who = visit.person
            yield Holdup("absent", visit.absences, who.site, person=who, since=visit.absent_at)


def _of_sites(outlook: Outlook, plan: Plan) -> Iterator[Holdup]:
    if not plan.by_site:
        return
    today = timezone.localdate()
    days = {
        name: (site.finish - today).days if site.finish else 0
        for name, site in outlook.sites.items()
        if site.finish or (site.interviewed and not site.left)
    }
    for name, site in outlook.sites.items():
        if site.stopped:
            continue
        if site.left and not site.team and not site.open:
            yield Holdup("no_enumerator", site.left, name)
        if plan.way == Plan.Way.TWO_VISITS:
            if site.lists == 1 and 0 < site.open <= NEARLY_DONE * site.total:
                yield Holdup("second_list", site.open, name)
            if site.lists == 2 and not site.open and site.share > site.interviewed:
                yield Holdup("unused", site.share - site.interviewed, name)
    if len(days) > 1:
        typical = median_low(days.values())
        for name, needed in days.items():
            if needed >= max(SLOW_TIMES * typical, typical + SLOW_DAYS):
                yield Holdup("slow", outlook.sites[name].left, name)
    for name in () if plan.population else sites_outside(plan):
        yield Holdup("outside", 1, name)


def _to_do(plan: Plan) -> QuerySet[Assignment]:
    return plan.study.assignments.filter(status=Assignment.Status.OPEN, person__withdrawn=False)
