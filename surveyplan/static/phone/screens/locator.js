// Recording where a visit took place.

import { button, h, icon } from "../dom.js";
import { t } from "../words.js";

/** `save` gets `{ latitude, longitude, accuracy }`, or null to remove it. */
export function locator(location, save) {
  if (location) {
    const text = t("Location recorded, to {n} m", { n: location.accuracy });
    return h(
      "div.notice.good",
      text,
      button("", t("Remove"), () => save(null)),
    );
  }
  const state = h("p.muted", { role: "status" });
  const locate = () => {
    state.textContent = t("Looking for the location…");
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude, accuracy } }) =>
        save({ latitude, longitude, accuracy: Math.round(accuracy) }),
      () => (state.textContent = t("No location found. You can finish without it.")),
      { enableHighAccuracy: true, timeout: 60_000 },
    );
  };
  return [button("invite", [icon("add"), t("Record the location")], locate), state];
}
