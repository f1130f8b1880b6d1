// When to sync: at start, on new work, when the signal returns, and again after a failure.
// Only timers are used, never the time of day.

import { lookForUpdate } from "../installation.js";
import { recall, writeAs } from "../store/device.js";
import { CallFailed } from "./api.js";
import { fetchRoster, fetchStudy, fetchWithdrawals, fetchWork } from "./download.js";
import { fetchPhotos } from "./photos.js";
import { sendReports } from "./upload.js";

const FIRST_RETRY = 2_000;
const USUAL_PAUSE = 120_000;

/** `problem` is null, "signal", "server" or "phone". */
export const syncing = { busy: false, problem: null };

let changed = () => {};
let timer;
let failures = 0;
let wanted = null;

export function startSyncing(listener) {
  changed = listener;
  window.addEventListener("online", () => {
    failures = 0;
    sync();
  });
  window.addEventListener("offline", () => sync());
  document.addEventListener("visibilitychange", () => document.hidden || sync());
  sync();
}

/** Sync now, or straight after the sync that is under way. */
export async function sync(options = {}) {
  wanted = { ...wanted, ...options };
  if (syncing.busy) return;
  clearTimeout(timer);
  syncing.busy = true;
  changed();
  while (wanted) {
    const asked = wanted;
    wanted = null;
    try {
      // The lock only saves data: the server stores a report once however many tabs send it.
      await (navigator.locks?.request("surveyplan-sync", () => once(asked)) ?? once(asked));
      [syncing.problem, failures] = [null, 0];
    } catch (error) {
      if (!(error instanceof CallFailed)) console.error(error);
      syncing.problem =
        error instanceof CallFailed ? (error.status ? "server" : "signal") : "phone";
      failures += 1;
    }
  }
  syncing.busy = false;
  changed();
  const pause = failures ? Math.min(FIRST_RETRY * 2 ** (failures - 1), USUAL_PAUSE) : USUAL_PAUSE;
  // Spread out, so that a team coming back into signal does not retry in step.
  timer = setTimeout(sync, pause * (0.75 + Math.random() / 2));
}

async function once(options) {
  let device = await recall("device");
  if (!device) return;
  try {
    const failure = await sendReports(device, options);
    device = await fetchStudy(device);
    await fetchWithdrawals(device);
    // Before the assignments, which settle reports: the people they added must be here by then.
    await fetchRoster(device, options);
    await fetchWork(device);
    if (await fetchPhotos(device)) wanted ??= {};
    if (failure) throw failure;
  } catch (error) {
    if (error.status !== 401) throw error;
    await writeAs(device, [], ({ state }) => state.put({ ...device, revoked: true }, "device"));
  } finally {
    // Also after a failure, which an update may be the cure for.
    lookForUpdate().catch(() => {});
  }
}
