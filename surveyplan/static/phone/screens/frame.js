// The bar above every screen and the tabs below the main ones.

import { button, h, icon } from "../dom.js";
import { go, leave, replace, route } from "../routes.js";
import { homesBySite } from "../search/directory.js";
import { isWaiting } from "../store/device.js";
import { sync, syncing } from "../sync/schedule.js";
import { t } from "../words.js";
import { iconButton } from "./parts.js";

function status({ device, reports, syncedAt }) {
  const waiting = reports.filter(isWaiting).length;
  if (device.revoked) return ["bad", t("Signed out")];
  if (waiting) return ["warn", t("Unsent: {n}", { n: waiting })];
  if (syncing.problem === "signal") return ["plain", t("Offline")];
  if (syncing.problem) return ["warn", t("Not synced")];
  return syncing.busy || !syncedAt ? ["plain", t("Syncing…")] : ["good", t("Up to date")];
}

export function topBar(phone, screen) {
  const [tone, text] = phone.device ? status(phone) : [];
  const title = screen.title ?? phone.device.study.name;
  const build = () => [
    screen.back && iconButton("back", t("Back"), () => leave(...screen.back)),
    h("span.title", h("bdi", title)),
    tone && button(`status.${tone}`, text, () => void sync()),
  ];
  return { shows: [title, tone, text], build };
}

export function practiceBanner({ device }) {
  const build = () => device?.practice && h("p", t("Practice: nothing is sent or counted"));
  return { shows: device?.practice, build };
}

/** The tabs share one entry in the history, so the Back key leads to the list and then out. */
function openTab(name) {
  if (!name) leave("");
  else if (route()[0]) replace(name);
  else go(name);
}

export function tabs(phone, screen) {
  const waiting = phone.reports.filter(isWaiting).length;
  const hasHomes = homesBySite().size > 0;
  const tab = (place, label, count) => {
    const here = screen.place === place;
    const content = [icon(place), label, count && h("span.count", String(count))];
    const open = () => here || openTab(place === "today" ? "" : place);
    return button("tab", content, open, { "aria-current": here ? "page" : "false" });
  };
  const build = () =>
    screen.title === undefined && [
      tab("today", t("Today")),
      hasHomes && tab("map", t("Homes")),
      tab("outbox", t("Outbox"), waiting),
      tab("phone", t("This phone")),
    ];
  return { shows: [waiting, hasHomes], build };
}
