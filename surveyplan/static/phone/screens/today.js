// Today's list: whom to visit, by site.

import { button, h, icon } from "../dom.js";
import { extensions } from "../extensions.js";
import { applyUpdate, install, installation } from "../installation.js";
import { makeUpVisits } from "../practice.js";
import { go } from "../routes.js";
import { directory } from "../search/directory.js";
import { rosterSize } from "../store/roster.js";
import { t } from "../words.js";
import { worklistOf } from "../worklist.js";
import { absenceBadges, isDue } from "./absence.js";
import { nameOf, notice, personCard, respondent, rowButton } from "./parts.js";

const AT_A_TIME = 40;
// Which sites the enumerator has opened or folded away, and how far down each they have gone.
const opened = new Map();
const lengths = new Map();

export function todayScreen(phone) {
  const { visits, toCome } = worklistOf(phone);
  const { device, roster, syncedAt } = phone;
  const downloaded = roster?.complete ? null : rosterSize(roster);
  const sections = extensions.map((extension) => extension.today?.(phone)).filter(Boolean);
  const n = sections.reduce((sum, section) => sum + (section.count ?? 0), visits.length);
  const shows = [
    [
      n,
      toCome,
      phone.heldElsewhere,
      phone.allowances?.length,
      sections.map((section) => section.shows),
    ],
    visits.map((visit) => [{ ...visit, draft: Boolean(visit.draft) }, isDue(visit)]),
    [device, downloaded, Boolean(syncedAt), directory.version, roster?.photosDue],
    [Boolean(installation.update), Boolean(installation.offer)],
  ];
  const build = () => [
    h("h1", t("Today")),
    h("p.muted", h("bdi", device.enumerator.name), " · ", t("To visit: {n}", { n })),
    notices(phone, downloaded),
    sections.map((section) => section.build()),
    bySite(visits),
    toCome > 0 &&
      h(
        "p.muted",
        t("Still to come: {n}. The app chooses who is next, even without signal.", { n: toCome }),
      ),
    syncedAt && directory.ready && !visits.length && !sections.length && allDone(phone),
    device.practice &&
      button("", t("Start the practice again"), () => makeUpVisits(device, { afresh: true })),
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

function notices({ device, heldElsewhere }, downloaded) {
  return [
    revokedNotice(device),
    !window.isSecureContext &&
      notice("warn", t("This address is not HTTPS, so the app will not open without signal.")),
    downloaded !== null &&
      notice(
        "warn",
        t("Stay in signal until the roster is here. People so far: {n}", { n: downloaded }),
      ),
    heldElsewhere?.length &&
      notice(
        "warn",
        t("Your share is on another phone. Ask your coordinator to sign that one out."),
      ),
    installation.update &&
      notice("plain", t("A new version is ready."), button("", t("Update"), applyUpdate)),
    installation.offer &&
      notice("plain", t("Keep the app on your home screen."), button("", t("Install"), install)),
  ];
}

function allDone({ device: { stage, practice }, allowances }) {
  const text =
    (practice && t("You have finished the practice visits.")) ||
    (stage === "closed" && t("The study is closed. Thank you for your work.")) ||
    (["preparing", "listing"].includes(stage) && t("Interviews have not started yet.")) ||
    (allowances?.length && t("You have done your share. Open the app when you have signal.")) ||
    t("New visits arrive as the team’s reports come in.");
  return h("div.empty", icon("done"), h("h2", t("No one to visit now")), h("p.muted", text));
}

function bySite(visits) {
  const sites = new Map();
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const name = (visit) => nameOf(respondent(visit.assignment));
  // Begun interviews first, then appointments that are due, and others found absent last.
  const turn = (visit) => (visit.draft ? -2 : isDue(visit) ? -1 : visit.absences);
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

function row(visit) {
  const { assignment, draft } = visit;
  const badge = [
    draft && h("span.badge.good", t("In progress")),
    assignment.follow_up && h("span.badge", t("Follow-up")),
    absenceBadges(visit),
  ];
  const card = personCard(respondent(assignment), { site: false, badge });
  return rowButton([card, icon("next")], () => go("visit", assignment.person));
}
