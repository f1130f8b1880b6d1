// What has yet to reach the server, and what lately has.

import { beginCorrection } from "../correction.js";
import { button, h, icon } from "../dom.js";
import { outboxFor } from "../extensions.js";
import { replace } from "../routes.js";
import { belongsTo, isWaiting } from "../store/device.js";
import { canBeCorrected, interviewsOf } from "../store/visits.js";
import { CallFailed } from "../sync/api.js";
import { exportOutbox } from "../sync/export.js";
import { sync, syncing } from "../sync/schedule.js";
import { t } from "../words.js";
import { nameOf, notice, outcomeName, respondent } from "./parts.js";
import { revokedNotice } from "./today.js";

export function outboxScreen({ device, reports }) {
  const newestFirst = [...reports].reverse();
  const waiting = newestFirst.filter(isWaiting);
  const mine = newestFirst.filter((record) => belongsTo(device, record));
  const sent = mine.filter((record) => ["sent", "settled"].includes(record.state));
  const practised = mine.filter((record) => record.state === "practice");
  const latest = new Map(interviewsOf({ device, reports }).map((each) => [each.person, each]));
  const list = (records) =>
    h(
      "ul.list",
      records.map((record) => row(device, record, record === latest.get(record.person))),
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
    practised.length && [h("h2", t("Practice, never sent")), list(practised)],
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
  if (record.state === "practice") return null;
  if (record.state === "rejected") return h("span.badge.bad", t("Not accepted"));
  if (record.state === "unsent") return h("span.badge.warn", t("Waiting"));
  return h("span.badge.good", record.flagged ? t("Sent, to be reviewed") : t("Sent"));
}

function row(device, record, isLatest) {
  const mine = belongsTo(device, record);
  const failure = h("span.problem", { role: "alert", hidden: true });
  const correct = async () => {
    try {
      await beginCorrection(device, record);
      replace("visit", record.person);
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      failure.hidden = false;
      failure.textContent =
        error.status === 404
          ? t("The server no longer has these answers. Ask your coordinator to correct them.")
          : t("These answers are no longer on this phone. Try again when there is signal.");
    }
  };
  const person = () =>
    mine ? respondent(record.assignment) : { ...record.assignment, id: record.person };
  const name = record.title ?? nameOf(person());
  const what = record.kind ? outboxFor(record.kind).describe(record) : outcomeName(record.outcome);
  return h(
    "li.row",
    h(
      "span.about",
      h("strong", h("bdi", name)),
      h("span.details", what, " ", badge(device, record)),
      record.reason && h("span.problem", h("bdi", record.reason)),
      failure,
      !mine && h("span.details", t("Export it, or enrol as that enumerator again.")),
    ),
    isLatest && canBeCorrected(record) && button("quiet", t("Correct"), correct),
  );
}
