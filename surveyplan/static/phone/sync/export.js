// The outbox as a file, for a phone that cannot reach the server.
// surveyplan/interviews/phone/outbox.py reads it.

import { h } from "../dom.js";
import { isWaiting, snapshot } from "../store/device.js";

/** The reports stay in the outbox: whichever copy arrives second is known as a duplicate. */
export async function exportOutbox() {
  const { device, reports } = await snapshot();
  const waiting = reports.filter(isWaiting);
  const content = {
    format: "surveyplan-outbox",
    version: 1,
    reports: waiting.map(({ study, enumerator, kind, report }) => {
      return { study, enumerator, kind, report };
    }),
  };
  const href = URL.createObjectURL(
    new Blob([JSON.stringify(content)], { type: "application/json" }),
  );
  const who = device.enumerator.name.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").slice(0, 40);
  h("a", { href, download: `reports-${who}-${waiting.pop()?.order ?? 0}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
