// Sending the outbox. A report leaves it only on the server's word that it is stored.

import { outboxFor } from "../extensions.js";
import { write } from "../store/database.js";
import { belongsTo, snapshot } from "../store/device.js";
import { call, CallFailed, inBatches } from "./api.js";

const BATCH = 25;
const STORED = ["accepted", "duplicate", "flagged"];

/** Resolves to the failure that left a report unsent while others could go, if there was one. */
export async function sendReports(device, { rejectedToo }) {
  const states = rejectedToo ? ["unsent", "rejected"] : ["unsent"];
  const waiting = (await snapshot()).reports.filter(
    (record) => belongsTo(device, record) && states.includes(record.state),
  );
  const kinds = [...new Set(waiting.map((record) => record.kind))];
  const ofKind = (kind) => waiting.filter((record) => record.kind === kind);
  return sendEach(
    device,
    kinds.flatMap((kind) => inBatches(ofKind(kind), BATCH)),
  );
}

async function sendEach(device, batches) {
  let failure = null;
  for (const batch of batches) failure = (await send(device, batch)) ?? failure;
  return failure;
}

async function send(device, batch) {
  let receipts;
  try {
    const { path, key } = outboxFor(batch[0].kind);
    const body = { [key]: batch.map((record) => record.report) };
    receipts = (await call(path, { token: device.token, body })).results;
  } catch (error) {
    if (![400, 413, 500].includes(error.status)) throw error;
    // One report that the server chokes on must not hold back the rest.
    if (batch.length > 1) return sendEach(device, inBatches(batch, 1));
    if (error.status === 500) return error;
    receipts = [{ uuid: batch[0].uuid, status: "rejected", reason: error.message }];
  }
  if (!Array.isArray(receipts)) throw new CallFailed(0);
  await write(["reports"], async ({ reports }) => {
    for (const { order, uuid } of batch) {
      const record = await reports.get(order);
      const { status, reason } = receipts.find((receipt) => receipt.uuid === uuid) ?? {};
      if (!record?.report) continue;
      if (STORED.includes(status)) {
        reports.put({ ...record, state: "sent", flagged: status === "flagged", reason: "" });
      } else if (status === "rejected") reports.put({ ...record, state: "rejected", reason });
    }
  });
  return null;
}
