// Whether this phone is ready for the field, and its few settings.

import { button, h } from "../dom.js";
import { installation, keepStorage } from "../installation.js";
import { replace } from "../routes.js";
import { forgetStudy, holdsWork } from "../store/device.js";
import { rosterSize } from "../store/roster.js";
import { sync } from "../sync/schedule.js";
import { spoken, t } from "../words.js";
import { appLanguageField, notice } from "./parts.js";

export function phoneScreen(phone) {
  const { device, roster, syncedAt } = phone;
  const busy = holdsWork(phone);
  const { offline, persistent } = installation;
  const yesOrNo = (good) => (good ? h("span.badge.good", t("Yes")) : h("span.badge.warn", t("No")));
  const when = { dateStyle: "medium", timeStyle: "short" };
  const forget = () =>
    confirm(t("Remove the study and its roster from this phone?")) && forgetStudy();
  const build = () => [
    h("h1", t("This phone")),
    facts([
      [t("Enumerator"), device.enumerator.name],
      [t("Sites"), device.enumerator.sites.join(", ") || t("All")],
      [t("People on the roster"), rosterSize(roster).toLocaleString(spoken())],
      [t("Last synced"), syncedAt ? new Date(syncedAt).toLocaleString(spoken(), when) : "–"],
      [t("Ready to work offline"), yesOrNo(offline && roster?.complete && syncedAt)],
      [t("Storage protected"), yesOrNo(persistent)],
    ]),
    !persistent &&
      notice(
        "warn",
        t("If the phone fills up, the browser may clear this app. Installing it helps."),
        button("", t("Protect"), keepStorage),
      ),
    appLanguageField(),
    h(
      "div.stack.apart",
      button("", t("Download the roster again"), () => sync({ afresh: true })),
      button("", t("Enrol again"), () => replace("enrol")),
      button("danger", t("Remove the study from this phone"), forget, { disabled: busy }),
      busy && h("p.muted", t("It cannot be removed while there is unsent or unfinished work.")),
    ),
  ];
  return {
    place: "phone",
    shows: [device, roster, syncedAt, busy, offline, persistent],
    build,
  };
}

function facts(rows) {
  return h(
    "dl.list",
    rows.map(([name, value]) => h("div.fact", h("dt", name), h("dd", h("bdi", value)))),
  );
}
