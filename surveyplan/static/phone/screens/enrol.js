// Exchanging a one-time code for this phone's token.

import { button, field, fill, h, icon } from "../dom.js";
import { isApple, isInstalled, keepStorage } from "../installation.js";
import { leave, route } from "../routes.js";
import { enrolmentKey, saveEnrolment } from "../store/device.js";
import { call, CallFailed } from "../sync/api.js";
import { sync } from "../sync/schedule.js";
import { t } from "../words.js";
import { appLanguageField, notice } from "./parts.js";

export function enrolScreen({ device }, code = "") {
  // A Home Screen app does not share Safari's storage, so a code spent here would be lost to it.
  // A phone that is already enrolled in Safari has its unsent reports here, and may stay.
  const installFirst = isApple() && !isInstalled() && !device;
  return {
    place: "enrol",
    title: "surveyplan",
    back: device && [""],
    shows: code,
    build: () => (installFirst ? installSteps(code) : build(device, code)),
  };
}

function logo() {
  return h("img.logo", { src: document.querySelector("link[rel=icon]").href, alt: "" });
}

function installSteps(code) {
  const copy = button("", t("Copy the code"), async () => {
    // If copying fails, the code is still there to be typed.
    await navigator.clipboard.writeText(code).then(
      () => fill(copy, icon("done"), t("Copied")),
      () => {},
    );
  });
  const steps = [
    [h("span", t("In Safari, tap Share.")), icon("share")],
    h("span", t("Tap “Add to Home Screen”.")),
    h("span", t("Open surveyplan from the Home Screen, and enter the code there.")),
  ];
  const row = (step, at) => h("li.row", h("span.place", String(at + 1)), step);
  return [
    logo(),
    h("h1", t("Install the app first")),
    code && h("div.card.stack", h("p.code", { dir: "ltr" }, code), navigator.clipboard && copy),
    h("ol.list.steps", steps.map(row)),
    h("div.apart", appLanguageField()),
  ];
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
      const refusal = [400, 429].includes(error.status) && inOurWords(error.message);
      const text = refusal || t("Could not reach the server. Try again.");
      fill(problem, notice("bad", h("bdi", text)));
    } finally {
      submit.disabled = false;
    }
  };
  return [
    logo(),
    h("h1", t("Welcome")),
    // On an iPhone the camera would open Safari, not this app.
    isApple()
      ? h("p.muted", t("Paste or type the code from your coordinator."))
      : h(
          "p.muted",
          t("Scan your coordinator’s QR code with the camera, or type the code under it."),
        ),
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

/** The server refuses a code in English. */
function inOurWords(refusal) {
  const known = [
    [/not valid/, t("This code is not valid. Check it, or ask your coordinator for a new one.")],
    [/been used/, t("This code has been used. Ask your coordinator for a new one.")],
    [/expired/, t("This code has expired. Ask your coordinator for a new one.")],
    [/many requests/, t("Too many requests. Nothing was stored; try again in a minute.")],
  ];
  return known.find(([words]) => words.test(refusal))?.[1] ?? refusal;
}
