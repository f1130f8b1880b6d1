// What has yet to reach the server, and what lately has.

import { button, h, icon } from "../dom.js";
import { replace } from "../routes.js";
import { belongsTo, isWaiting } from "../store/device.js";
import { beginVisit } from "../store/visits.js";
import { exportOutbox } from "../sync/export.js";
import { sync, syncing } from "../sync/schedule.js";
import { t } from "../words.js";
import { nameOf, notice, outcomeName, respondent } from "./parts.js";
import { revokedNotice } from "./today.js";

export function outboxScreen({ device, reports }) {
  const newestFirst = [...reports].reverse();
  const waiting = newestFirst.filter(isWaiting);
  const sent = newestFirst.filter((record) => !isWaiting(record) && belongsTo(device, record));
  const list = (records) =>
    h(
      "ul.list",
      records.map((record) => row(device, record, newestFirst)),
    );
  const build = () => [
    h("h1", t("Outbox")),
    revokedNotice(device),
    waiting.length
      ? [
          h("p.muted", t("These are safe on this phone, and are sent while the app is open.")),
          problem(),
          h(
            "div.pair",
            button("primary", t("Send now"), () => sync({ rejectedToo: true })),
            button("", t("Export as a file"), exportOutbox),
          ),
          list(waiting),
        ]
      : h("div.empty", icon("done"), h("h2", t("Nothing is waiting to be sent"))),
    sent.length && [h("h2", t("Sent lately")), list(sent)],
  ];
  const states = reports.map(({ order, state, reason }) => [order, state, reason]);
  return { place: "outbox", shows: [device, states, syncing.problem], build };
}

function problem() {
  const text = {
    signal: t("No connection. The app keeps trying."),
    server: t("The server has a problem. The app keeps trying."),
    phone: t("This phone could not save what it received. It may be full."),
  }[syncing.problem];
  return text && notice("warn", text);
}

function badge(device, record) {
  if (!belongsTo(device, record)) return h("span.badge.warn", t("Another enumerator’s"));
  if (record.state === "rejected") return h("span.badge.bad", t("Not accepted"));
  if (record.state === "unsent") return h("span.badge.warn", t("Waiting"));
  return h("span.badge.good", record.flagged ? t("Sent, to be reviewed") : t("Sent"));
}

function row(device, record, newestFirst) {
  const mine = belongsTo(device, record);
  const latest = newestFirst.find((r) => belongsTo(device, r) && r.person === record.person);
  // A locked count stays locked, and someone found absent is still on the list.
  const correctable = record === latest && !record.locked && record.outcome !== "absent";
  const correct = async () => {
    await beginVisit(record.assignment, { supersedes: record.uuid });
    replace("visit", record.person);
  };
  const name = nameOf(
    mine ? respondent(record.assignment) : { ...record.assignment, id: record.person },
  );
  return h(
    "li.row",
    h(
      "span.about",
      h("strong", h("bdi", name)),
      h("span.details", outcomeName(record.outcome), " ", badge(device, record)),
      record.reason && h("span.problem", h("bdi", record.reason)),
      !mine && h("span.details", t("Export it, or enrol as that enumerator again.")),
    ),
    correctable && button("quiet", t("Correct"), correct),
  );
}
