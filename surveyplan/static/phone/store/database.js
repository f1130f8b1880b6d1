// The phone's database. Every change is one transaction, which is what keeps two tabs honest.

const NAME = "surveyplan";

// Step n takes the database from version n to n + 1. Phones hold unsent reports at every version
// ever released, so add a step at the end and never change one.
const UPGRADES = [
  (database) => {
    database.createObjectStore("state");
    database.createObjectStore("roster");
    database.createObjectStore("photos");
    database.createObjectStore("drafts", { keyPath: ["study", "enumerator", "person"] });
    // Ordered by a counter, since the phone's clock may jump.
    database.createObjectStore("reports", { keyPath: "order", autoIncrement: true });
  },
];
export const STORES = ["state", "roster", "photos", "drafts", "reports"];

const otherTabs = new BroadcastChannel(NAME);
const listeners = [];
let database;

otherTabs.onmessage = () => listeners.forEach((listener) => listener());

export async function openDatabase() {
  const request = indexedDB.open(NAME, UPGRADES.length);
  request.onupgradeneeded = ({ oldVersion }) => {
    for (const upgrade of UPGRADES.slice(oldVersion)) upgrade(request.result, request.transaction);
  };
  database = await result(request);
  // A newer release in another tab is waiting to upgrade. Closing lets pending writes finish.
  database.onversionchange = () => {
    database.close();
    location.reload();
  };
  database.onclose = () => location.reload();
}

/** Call `listener` after each change that is worth drawing, made here or in another tab. */
export function onChange(listener) {
  listeners.push(listener);
}

export function read(names, work) {
  return transact(database.transaction(names), work);
}

/** A `quiet` write is one keystroke's worth: it redraws nothing and does not wait for the disk. */
export async function write(names, work, { quiet = false } = {}) {
  const durability = quiet ? "relaxed" : "strict";
  const value = await transact(database.transaction(names, "readwrite", { durability }), work);
  if (!quiet) {
    otherTabs.postMessage("changed");
    await Promise.all(listeners.map((listener) => listener()));
  }
  return value;
}

/** Transactions run in the order in which they began. */
export function writesDone() {
  return read(STORES, ({ state }) => state.count());
}

/** `work` gets the stores with promises for requests, and may await nothing else. */
async function transact(transaction, work) {
  const ended = new Promise((resolve) => {
    transaction.oncomplete = () => resolve(null);
    transaction.onabort = () =>
      resolve(transaction.error ?? new Error("The change was not saved."));
  });
  const stores = {};
  for (const name of transaction.objectStoreNames)
    stores[name] = wrap(transaction.objectStore(name));
  let value;
  try {
    value = await work(stores);
  } catch (error) {
    if (!transaction.error) transaction.abort();
    throw error;
  }
  const failure = await ended;
  if (failure) throw failure;
  return value;
}

function wrap(store) {
  const asking = ["get", "getAll", "getAllKeys", "count"].map((method) => [
    method,
    (...values) => result(store[method](...values)),
  ]);
  // These need no waiting for: if one fails, so does the transaction.
  const changing = ["put", "delete", "clear"].map((method) => [method, store[method].bind(store)]);
  return Object.fromEntries([...asking, ...changing]);
}

function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
