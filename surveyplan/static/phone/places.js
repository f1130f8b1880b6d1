// Distance and direction between places, each `[latitude, longitude]`, and where the phone is.

const EARTH_RADIUS = 6_371_009;
const radians = (degrees) => (degrees * Math.PI) / 180;

/** Metres along the ground, and the bearing to set out on, in degrees clockwise from north. */
export function wayTo(from, to) {
  const [a, b, across] = [radians(from[0]), radians(to[0]), radians(to[1] - from[1])];
  const east = Math.sin(across) * Math.cos(b);
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(across);
  const ahead = Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(across);
  return {
    metres: EARTH_RADIUS * Math.atan2(Math.hypot(east, north), ahead),
    bearing: ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360,
  };
}

let watch = null;

/**
 * Call `show(place)` as the phone moves, or `show(null)` if it cannot tell, while `element` is on
 * the screen. One watch at a time, and none for a screen that has gone: GPS drains the battery.
 */
export function followPosition(element, show) {
  stopFollowing();
  const id = navigator.geolocation.watchPosition(
    ({ coords }) => show([coords.latitude, coords.longitude]),
    () => show(null),
    { enableHighAccuracy: true, maximumAge: 10_000 },
  );
  watch = { id, element };
}

export function stopFollowingIfGone() {
  if (!watch?.element.isConnected) stopFollowing();
}

function stopFollowing() {
  if (watch) navigator.geolocation.clearWatch(watch.id);
  watch = null;
}

/** Whether the position can be had without the browser asking. */
export async function mayLocate() {
  const asked = navigator.permissions?.query({ name: "geolocation" });
  return (await asked?.catch(() => null))?.state === "granted";
}
