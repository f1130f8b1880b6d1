// How long an interview takes, by a clock that setting the phone's time does not move.

// A longer silence is a phone left lying, not a slow answer.
const LONGEST_GAP = 10 * 60_000;

let timed;
let since = 0;

/** Say which draft is on the screen, if any. */
export function timeInterview(uuid) {
  if (uuid !== timed) [timed, since] = [uuid, performance.now()];
}

/** The milliseconds since the last lap, or since the draft came on the screen. */
export function lap() {
  const before = since;
  since = performance.now();
  return Math.min(since - before, LONGEST_GAP);
}
