// Today's list: whom to visit, by site.

import { button, h, icon } from "../dom.js";
import { applyUpdate, install, installation } from "../installation.js";
import { go } from "../routes.js";
import { directory } from "../search/directory.js";
import { rosterSize } from "../store/roster.js";
import { visitsOf } from "../store/visits.js";
import { t } from "../words.js";
import { nameOf, notice, personCard, respondent, rowButton } from "./parts.js";

const AT_A_TIME = 40;
// Which sites the enumerator has opened or folded away, and how far down each they have gone.
const opened = new Map();
const lengths = new Map();

export function todayScreen(phone) {
  const visits = visitsOf(phone);
  const { device, roster, syncedAt } = phone;
  const downloaded = roster?.complete ? null : rosterSize(roster);
  const shows = [
    visits.map((visit) => [visit.assignment, visit.absences, Boolean(visit.draft)]),
    [device, downloaded, Boolean(syncedAt), directory.version, roster?.photosDue],
    [Boolean(installation.update), Boolean(installation.offer)],
  ];
  const build = () => [
    h("h1", t("Today")),
    h("p.muted", h("bdi", device.enumerator.name), " · ", t("To visit: {n}", { n: visits.length })),
    notices(device, downloaded),
    bySite(visits),
    syncedAt && !visits.length && allDone(),
  ];
  return { place: "today", shows, build };
}

export function revokedNotice(device) {
  const text = t("This phone was signed out. Nothing is lost: enrol again to send your reports.");
  return (
    device.revoked &&
    notice(
      "bad",
      text,
      button("", t("Enrol again"), () => go("enrol")),
    )
  );
}

function notices(device, downloaded) {
  return [
    revokedNotice(device),
    !window.isSecureContext &&
      notice("warn", t("This address is not HTTPS, so the app will not open without signal.")),
    downloaded !== null &&
      notice(
        "warn",
        t("Stay in signal until the roster is here. People so far: {n}", { n: downloaded }),
      ),
    installation.update &&
      notice("plain", t("A new version is ready."), button("", t("Update"), applyUpdate)),
    installation.offer &&
      notice("plain", t("Keep the app on your home screen."), button("", t("Install"), install)),
  ];
}

function allDone() {
  const text = t("New visits arrive as the team’s reports come in.");
  return h("div.empty", icon("done"), h("h2", t("No one to visit now")), h("p.muted", text));
}

function bySite(visits) {
  const sites = new Map();
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const name = (visit) => nameOf(respondent(visit.assignment));
  // Begun interviews first, and those found absent last.
  const turn = (visit) => (visit.draft ? -1 : visit.absences);
  for (const visit of visits.sort((a, b) => turn(a) - turn(b) || compare(name(a), name(b)))) {
    if (!sites.has(visit.assignment.site)) sites.set(visit.assignment.site, []);
    sites.get(visit.assignment.site).push(visit);
  }
  const few = sites.size === 1 || visits.length <= AT_A_TIME;
  return [...sites.keys()].sort(compare).map((site) => siteList(site, sites.get(site), few));
}

function siteList(site, visits, few) {
  const list = h("ul.list");
  const more = button("quiet", t("Show more"), () => {
    lengths.set(site, list.children.length + AT_A_TIME);
    grow();
  });
  const grow = () => {
    list.append(...visits.slice(list.children.length, lengths.get(site) ?? AT_A_TIME).map(row));
    more.hidden = list.children.length === visits.length;
  };
  const open = opened.get(site) ?? (few || visits.some((visit) => visit.draft));
  const ontoggle = ({ target }) => {
    opened.set(site, target.open);
    if (target.open) grow();
  };
  if (open) grow();
  const heading = [h("bdi", site || t("No site")), h("span.badge", String(visits.length))];
  return h("details.site", { open, ontoggle }, h("summary", heading, icon("next")), list, more);
}

function row({ assignment, draft, absences }) {
  const badge = [
    draft && h("span.badge.good", t("In progress")),
    assignment.follow_up && h("span.badge", t("Follow-up")),
    absences && h("span.badge.warn", t("Absent: {n}", { n: absences })),
  ];
  const card = personCard(respondent(assignment), { site: false, badge });
  return rowButton([card, icon("next")], () => go("visit", assignment.person));
}
