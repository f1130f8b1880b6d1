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
import { isDue } from "./absence.js";
import { notice } from "./parts.js";
import { bySite } from "./site-lists.js";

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
    bySite(visits, ({ person }) => go("visit", person)),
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
