// The two screens of a listing: the household, and one member of it.

import { button, field, h, icon } from "../dom.js";
import { questionForm } from "../questions/form.js";
import { go, leave } from "../routes.js";
import { locator } from "../screens/locator.js";
import { actions, notice, personCard } from "../screens/parts.js";
import { spoken, t } from "../words.js";
import { change, discard, finish, isNamed } from "./household.js";

const QUIET = { quiet: true };

export function listingScreen({ device, local }, place) {
  const { household } = local.listing;
  const frame = { place: `listing ${place}`, title: t("Household listing"), back: [""] };
  if (!household) return { ...frame, shows: null, build: closed };
  const at = Number(place);
  if (Number.isInteger(at) && at >= 0 && at <= household.members.length) {
    const build = () => memberForm(device, household, at);
    return { ...frame, back: ["listing"], shows: household.uuid, build };
  }
  const shows = [household.uuid, household.members, household.location];
  return { ...frame, shows, build: () => householdForm(device, household) };
}

function closed() {
  const text = t("This household is finished.");
  return [notice("plain", text), actions(button("primary", t("Today"), () => leave("")))];
}

function householdForm(device, { site, sites, directions = "", location, members }) {
  const saves = (key) => (event) =>
    change(device, (stored) => (stored[key] = event.target.value), QUIET);
  const rows = members.map((member, at) => {
    if (!isNamed(member)) return null;
    const card = personCard({ id: "", name: member.name, attributes: member }, { site: false });
    return h(
      "li",
      button("row", [card, icon("next")], () => go("listing", at)),
    );
  });
  const end = (how) => async () => {
    await how(device);
    leave("");
  };
  const giveUp = () => confirm(t("Delete the answers given so far?")) && end(discard)();
  const options = sites.map((value) => h("option", { value }, value));
  const way = { dir: "auto", maxLength: 1000, rows: 2, value: directions };
  return [
    h("h1", t("Who lives here?")),
    h("ul.list", rows),
    h(
      "div.stack",
      button("", [icon("add"), t("Add a member")], () => go("listing", members.length)),
      sites.length > 1 &&
        field(t("Site"), h("select", { value: site, onchange: saves("site") }, options)),
      field(t("How to find this home"), h("textarea", { ...way, oninput: saves("directions") })),
      locator(location, (found) => change(device, (stored) => (stored.location = found))),
      button("quiet", t("Discard this household"), giveUp),
    ),
    actions(button("primary", t("Finish"), end(finish), { disabled: !members.some(isNamed) })),
  ];
}

function memberForm(device, { members, questions }, at) {
  const member = members[at] ?? {};
  const save = (key, value) =>
    change(device, (stored) => (stored.members[at] = { ...stored.members[at], [key]: value }), QUIET);
  const typed = (key) => ({
    value: member[key] ?? "",
    oninput: ({ target }) => save(key, target.value),
  });
  const box = (key, properties) =>
    h("input", { dir: "auto", maxLength: 100, autocomplete: "off", ...properties, ...typed(key) });
  const genders = [
    ["", ""],
    ["F", t("Female")],
    ["M", t("Male")],
    ["X", t("Other")],
  ].map(([value, label]) => h("option", { value }, label));
  const { languages } = device.questionnaire;
  const own = questionForm({
    questions,
    language: languages.find(({ code }) => code === spoken()) ?? languages[0],
    values: member.values ?? {},
    onChange: (values) => save("values", values),
  });
  const back = async (edit) => {
    await change(device, edit);
    leave("listing");
  };
  const onsubmit = (event) => {
    event.preventDefault();
    if (own.check()) back(() => {});
  };
  const name = { required: true, pattern: ".*\\S.*", autocapitalize: "words", autofocus: true };
  return h(
    "form.stack",
    { onsubmit },
    field(t("Full name"), box("name", name)),
    field(t("Other names"), box("aliases", { autocapitalize: "words" })),
    h(
      "div.pair",
      field(t("Age"), box("age", { inputMode: "numeric", maxLength: 3 })),
      field(t("Gender"), h("select", typed("gender"), genders)),
    ),
    own.element,
    actions(
      button("", t("Remove"), () => back((stored) => stored.members.splice(at, 1))),
      h("button.primary", t("Save")),
    ),
  );
}
