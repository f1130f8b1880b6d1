// Downloading photos, last and a little at a time, since reports matter more.

import { read } from "../store/database.js";
import { recall, writeAs } from "../store/device.js";
import { readShelf } from "../store/roster.js";
import { call, inBatches } from "./api.js";

const BATCH = 50;
const A_TURN = 1000;
const ROOM_FOR_REPORTS = 50 * 1024 ** 2;

/** Resolves to true if there are more to fetch. */
export async function fetchPhotos(device) {
  const held = await recall("roster");
  if (!held?.photosDue) return false;
  const wanted = new Map();
  for (const shelf of Object.keys(held.shelves)) {
    for (const { number, photo } of await readShelf(shelf)) if (photo) wanted.set(number, photo);
  }
  const kept = await read(["photos"], ({ photos }) => photos.getAllKeys());
  const stale = kept.filter(([number, version]) => wanted.get(number) !== version);
  for (const [number, version] of kept) if (wanted.get(number) === version) wanted.delete(number);
  await writeAs(device, ["photos"], ({ photos }) => stale.forEach((key) => photos.delete(key)));

  for (const numbers of inBatches([...wanted.keys()].slice(0, A_TURN), BATCH)) {
    const { quota = Infinity, usage = 0 } = (await navigator.storage?.estimate?.()) ?? {};
    if (quota - usage < ROOM_FOR_REPORTS) return false;
    const query = numbers.map((number) => `number=${number}`).join("&");
    const { results } = await call(`device/photos/?${query}`, device);
    await writeAs(device, ["photos"], ({ photos }) => {
      for (const { number, version, jpeg } of results) {
        // One that changed a moment ago comes again with the roster's next change.
        if (version === wanted.get(number)) photos.put(bytesOf(jpeg), [number, version]);
      }
    });
  }
  if (wanted.size > A_TURN) return true;
  await writeAs(device, [], async ({ state }) => {
    state.put({ ...(await state.get("roster")), photosDue: false }, "roster");
  });
  return false;
}

function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
