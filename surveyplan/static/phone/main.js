// Starts the app, and draws whichever screen the address and the database call for.

import { fill, h } from "./dom.js";
import { extensionNamed } from "./extensions.js";
import { installation, keepStorage, watchInstallation } from "./installation.js";
import { stopFollowingIfGone } from "./places.js";
import { route } from "./routes.js";
import { enrolScreen } from "./screens/enrol.js";
import { practiceBanner, tabs, topBar } from "./screens/frame.js";
import { homesScreen } from "./screens/homes.js";
import { outboxScreen } from "./screens/outbox.js";
import { phoneScreen } from "./screens/phone.js";
import { todayScreen } from "./screens/today.js";
import { visitScreen } from "./screens/visit.js";
import { loadDirectory } from "./search/directory.js";
import { onChange, openDatabase } from "./store/database.js";
import { snapshot } from "./store/device.js";
import { startSyncing } from "./sync/schedule.js";
import { timeInterview } from "./stopwatch.js";
import { speak, spoken, t } from "./words.js";
import { keepLeads } from "./worklist.js";

const TABS = { map: homesScreen, outbox: outboxScreen, phone: phoneScreen };
const regions = Object.fromEntries(
  ["header", "aside", "main", "nav"].map((tag) => [tag, document.querySelector(tag)]),
);
const drawn = {};
let phone;

// A screen is `{ place, shows, build }`, and optionally `title`, `back` and `update`. It is built
// again only when what it `shows` differs, so a sync never takes a box from under a thumb.
function currentScreen() {
  const [name, ...rest] = route();
  if (!phone.device || name === "enrol") return enrolScreen(phone, name === "enrol" ? rest[0] : "");
  if (name === "visit") return visitScreen(phone, ...rest);
  const extension = extensionNamed(name);
  if (extension?.screen) return extension.screen(phone, ...rest);
  return (Object.keys(TABS).includes(name) ? TABS[name] : todayScreen)(phone, ...rest);
}

function draw() {
  if (!phone) return;
  speak(phone.language);
  keepLeads(phone);
  const screen = currentScreen();
  timeInterview(screen.draft?.uuid);
  const parts = {
    header: topBar(phone, screen),
    aside: practiceBanner(phone),
    main: screen,
    nav: tabs(phone, screen),
  };
  for (const [name, part] of Object.entries(parts)) {
    const shows = JSON.stringify([spoken(), screen.place, part.shows]);
    if (shows !== drawn[name]) fill(regions[name], part.build());
    drawn[name] = shows;
  }
  screen.update?.();
  stopFollowingIfGone();
  if (screen.place !== drawn.place) {
    window.scrollTo(0, 0);
    (regions.main.querySelector("[autofocus]") ?? regions.main).focus({ preventScroll: true });
  }
  drawn.place = screen.place;
}

async function refresh() {
  phone = await snapshot();
  loadDirectory(phone.roster).then((changed) => changed && draw());
  draw();
}

function showFailure(error) {
  const alarm = document.querySelector("#alarm");
  const advice =
    error?.name === "QuotaExceededError"
      ? t("The phone is full, so that was not saved. Free some space and try again.")
      : t("That did not work. Close the app and open it again. Saved answers are safe.");
  fill(alarm, h("p.notice.bad", { onclick: () => fill(alarm) }, advice, h("small", String(error))));
}

async function start() {
  speak();
  window.addEventListener("unhandledrejection", (event) => showFailure(event.reason));
  await openDatabase();
  onChange(refresh);
  window.addEventListener("popstate", refresh);
  document.addEventListener("visibilitychange", refresh);
  watchInstallation(draw);
  await refresh();
  if (phone.device && !installation.persistent) keepStorage();
  startSyncing(draw);
}

start();
