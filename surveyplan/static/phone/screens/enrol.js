// Exchanging a one-time code for this phone's token.

import { field, fill, h } from "../dom.js";
import { keepStorage } from "../installation.js";
import { leave, route } from "../routes.js";
import { enrolmentKey, saveEnrolment } from "../store/device.js";
import { call, CallFailed } from "../sync/api.js";
import { sync } from "../sync/schedule.js";
import { t } from "../words.js";
import { appLanguageField, notice } from "./parts.js";

export function enrolScreen({ device }, code = "") {
  return {
    place: "enrol",
    title: "surveyplan",
    back: device && [""],
    shows: code,
    build: () => build(device, code),
  };
}

// A scanned code waits for a tap: some scanners open links in a throwaway browser of their own.
function build(device, code) {
  const box = h("input.code", {
    value: code,
    required: true,
    dir: "ltr",
    autocomplete: "off",
    autocapitalize: "characters",
    spellcheck: false,
    placeholder: "XXXX-XXXX-XXXX-XXXX",
  });
  const submit = h("button.primary", t("Enrol this phone"));
  const problem = h("div", { role: "alert" });
  const onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      await enrol(box.value);
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      const refusal = [400, 429].includes(error.status) && error.message;
      const text = refusal || t("Could not reach the server. Try again.");
      fill(problem, notice("bad", h("bdi", text)));
    } finally {
      submit.disabled = false;
    }
  };
  return [
    h("img.logo", { src: document.querySelector("link[rel=icon]").href, alt: "" }),
    h("h1", t("Welcome")),
    h("p.muted", t("Scan your coordinator’s QR code with the camera, or type the code under it.")),
    device &&
      notice(
        "plain",
        t("This phone was enrolled for {name}. Its unsent reports are kept.", device.enumerator),
      ),
    h("form.stack", { onsubmit }, field(t("Enrolment code"), box), problem, submit),
    h("div.apart", appLanguageField()),
  ];
}

async function enrol(code) {
  const system = /Android|iPhone|iPad/.exec(navigator.userAgent)?.[0];
  const body = { code, key: await enrolmentKey(), device: system ? `Phone app (${system})` : "" };
  await saveEnrolment(await call("device/enrol/", { body }));
  if (route()[0] === "enrol") leave("");
  keepStorage();
  sync();
}
