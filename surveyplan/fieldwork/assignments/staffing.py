"""Bringing a plan's shares and their teams into line with the desk. It needs the study's lock."""

from collections import Counter, defaultdict

from django.db.models import Exists, F, OuterRef

from surveyplan.fieldwork.assignments.allocation import Allocator
from surveyplan.fieldwork.assignments.issuing import release
from surveyplan.fieldwork.plans.shares import join, order_of, rebalance, sites_outside, still_to_see
from surveyplan.models import Assignment, Enumerator, Plan
from surveyplan.models.fieldwork import Share
from surveyplan.studies.bulk import update_rows

Member = Share.team.through


def settle_shares(plan: Plan) -> None:
    """After anything but an upload: a top-up, a merge, or a change to the roster or the team."""
    study = plan.study
    if study.roster_revision > study.assigned_revision:
        _follow_renamed_sites(plan)
    for site in sites_outside(plan) if plan.population else ():
        join(plan, site)
    to_do = study.assignments.filter(status=Assignment.Status.OPEN)
    first = dict(plan.shares.order_by("-pk").values_list("site", "pk"))
    unshared = study.assignments.filter(share=None).values_list("person__site", "pk")
    update_rows(
        Assignment, ["share"], [(first[site], pk) for site, pk in unshared if site in first]
    )
    release(plan, list(to_do.filter(share__stopped=True).values_list("pk", flat=True)))
    if plan.way != Plan.Way.OFFLINE and (spent := plan.shares.filter(exhausted=True)).exists():
        grown = still_to_see(study).filter(site__in=spent.values("site"))
        spent.filter(site__in=set(grown.values_list("site", flat=True))).update(exhausted=False)
    _staff(plan)
    rebalance(plan)
    plan.shares.update(version=F("version") + 1)


def site_teams(plan: Plan, team: list[Enumerator]) -> Allocator:
    weights: defaultdict[str, float] = defaultdict(float)
    for site, weight in plan.shares.values_list("site", "weight"):
        weights[site] += weight
    return Allocator(team, weights, {})


def deal_within_teams(plan: Plan) -> None:
    """Give each open assignment that has no enumerator to the least loaded who can do it."""
    to_do = plan.study.assignments.filter(status=Assignment.Status.OPEN)
    undealt = list(
        to_do.filter(enumerator=None).values_list("pk", "share", "share__site", "person__site")
    )
    if not undealt:
        return
    members = list(plan.study.enumerators.filter(active=True))
    teams, by_site = defaultdict(list), site_teams(plan, members)
    for share, member in Member.objects.filter(share__plan=plan).values_list("share", "enumerator"):
        teams[share].append(member)
    loads, dealt = Counter(to_do.values_list("enumerator", flat=True)), []
    for pk, share, site, home in undealt:
        able = teams[share] if site == home else by_site.team(home)
        able = able or [member.pk for member in members if not member.sites]
        if able:
            chosen = min(able, key=loads.__getitem__)
            loads[chosen] += 1
            dealt.append((chosen, pk))
    update_rows(Assignment, ["enumerator"], dealt)


def _follow_renamed_sites(plan: Plan) -> None:
    """A share whose site has no people any more goes where its first person went."""
    people = plan.study.people
    for share in plan.shares.exclude(Exists(people.filter(site=OuterRef("site")))):
        share.site = people.get(number=order_of(share)[0]).site
        share.save(update_fields=["site"])


def _staff(plan: Plan) -> None:
    members = {member.pk: member for member in plan.study.enumerators.filter(active=True)}
    by_site = site_teams(plan, list(members.values()))
    # Whoever has visits in a site goes on working there, however the sites would be dealt now.
    at_work = defaultdict(set)
    fetched = plan.study.assignments.filter(status=Assignment.Status.OPEN, delivered=True)
    for pk, member in fetched.values_list("share", "enumerator").distinct():
        at_work[pk].add(member)

    def covers(member: int, site: str) -> bool:
        return member in members and site in (members[member].sites or [site])

    plan.shares.filter(token__revoked_at__isnull=False).update(token=None)
    wanted: set[tuple[int, int]] = set()
    holder: int | None
    for pk, site, holder in plan.shares.values_list("pk", "site", "holder"):
        team = {*by_site.team(site), *(who for who in at_work[pk] if covers(who, site))}
        if holder and not covers(holder, site):
            holder = by_site.deal(site)
            Share.objects.filter(pk=pk).update(holder=holder, token=None)
        wanted.update((pk, member) for member in ([holder] if holder else team))
    stored = Member.objects.filter(share__plan=plan)
    if wanted != set(stored.values_list("share", "enumerator")):
        stored.delete()
        Member.objects.bulk_create(Member(share_id=pk, enumerator_id=who) for pk, who in wanted)
    deal_within_teams(plan)
