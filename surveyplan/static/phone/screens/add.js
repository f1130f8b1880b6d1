// Adding someone who is not on the roster.

import { button, field, h } from "../dom.js";
import { newUuid } from "../ids.js";
import { knownSites } from "../search/directory.js";
import { t } from "../words.js";
import { actions, edit, savedAsTyped } from "./parts.js";

export function addForm({ device }, draft, choose) {
  const box = (key, properties) =>
    h("input", {
      dir: "auto",
      maxLength: 100,
      autocomplete: "off",
      ...properties,
      ...savedAsTyped(draft, key),
    });
  const name = box("name", { required: true, pattern: ".*\\S.*", autocapitalize: "words" });
  const details = {
    aliases: box("aliases", { autocapitalize: "words" }),
    household: box("household"),
    age: box("age", { inputMode: "numeric", maxLength: 3 }),
    gender: box("gender"),
  };
  const own = device.enumerator.sites;
  const sites = [...new Set([draft.assignment.site, ...(own.length ? own : knownSites())])];
  const site = h(
    "select",
    { ...savedAsTyped(draft, "site"), value: draft.typing.site ?? sites[0] },
    sites.map((value) => h("option", { value }, value || t("No site"))),
  );
  const onsubmit = (event) => {
    event.preventDefault();
    const given = Object.entries(details).map(([key, { value }]) => [key, value.trim()]);
    const attributes = Object.fromEntries(given.filter(([, value]) => value));
    // Two phones may add the same person; their ids differ, and the coordinator merges them.
    const id = `new-${newUuid()}`;
    choose({ id, name: name.value.trim(), site: site.value, attributes, added: true });
  };
  const cancel = () => edit(draft, (stored) => (stored.typing = { query: stored.typing.query }));
  return h(
    "form.stack",
    { onsubmit },
    h("h1", t("Add a person")),
    field(t("Full name"), name),
    field(t("Other names"), details.aliases),
    field(t("Household"), details.household),
    h("div.pair", field(t("Age"), details.age), field(t("Gender"), details.gender)),
    sites.length > 1 && field(t("Site"), site),
    actions(button("", t("Cancel"), cancel), h("button.primary", t("Add"))),
  );
}
