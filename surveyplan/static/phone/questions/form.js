// Any list of questions on one screen. It keeps no store: the caller saves what `onChange` gives.

import { button, fill, h } from "../dom.js";
import { iconButton, nameOf, personCard } from "../screens/parts.js";
import { findPeople, personWithId } from "../search/directory.js";
import { t } from "../words.js";
import { KINDS } from "./kinds.js";
import { own, readValues } from "./rules.js";

const PEOPLE_SHOWN = 5;

/**
 * Returns `{ element, check }`. `language` is `{ code, direction }`. `known` holds other answers
 * that conditions may refer to. For a `person`, `respondent` (`{ id, site }`) cannot be picked,
 * and those of their site come first.
 */
export function questionForm({ questions, language, values, onChange, known, respondent }) {
  const given = { ...values };
  // A problem shows only once they have tried to go on, and not while a number is half typed.
  let checked = false;
  const say = (selector, texts) =>
    h(
      selector,
      { lang: language.code, dir: language.direction },
      texts[language.code] ?? Object.values(texts)[0],
    );
  const parts = questions.map((question) => {
    const set = (value) => {
      given[question.id] = value;
      update();
      onChange({ ...given });
    };
    const title = say(question.type === "note" ? "p.consent" : "p.asked", question.text);
    const problem = h("p.problem", { role: "alert" });
    const context = { value: own(given, question.id), set, say, respondent };
    const element = h(
      "div.card.own-question",
      { role: "group", "aria-label": title.textContent },
      title,
      question.hint && say("p.muted", question.hint),
      controlFor(question, title.textContent, context),
      problem,
    );
    return { id: question.id, element, problem };
  });
  const update = () => {
    const { shown, problems } = readValues(questions, given, known);
    for (const { id, element, problem } of parts) {
      element.hidden = !shown.includes(id);
      problem.textContent = (checked && own(problems, id)) || "";
      problem.hidden = !problem.textContent;
      element.classList.toggle("wrong", !problem.hidden);
    }
  };
  const check = () => {
    checked = true;
    update();
    const wrong = parts.find(({ problem }) => !problem.hidden);
    wrong?.element.scrollIntoView({ block: "center" });
    return !wrong;
  };
  update();
  const elements = parts.map(({ element }) => element);
  return { element: h("div.stack", elements), check };
}

function controlFor(question, label, context) {
  if (question.choices) return choices(question, context);
  if (question.type === "person") return personSearch(context);
  const [tag, properties] = KINDS[question.type]?.box(question) ?? [];
  const oninput = ({ target }) => context.set(target.value);
  const common = { value: context.value ?? "", oninput, autocomplete: "off", "aria-label": label };
  return tag && h(tag, { ...properties, ...common });
}

/** A second tap takes a choice back, so that a slip on an optional question can be undone. */
function choices(question, { value, set, say }) {
  const several = question.type === "several";
  let chosen = [value ?? []].flat();
  const mark = () =>
    buttons.forEach((each, at) =>
      each.setAttribute("aria-checked", chosen.includes(question.choices[at].id)),
    );
  const buttons = question.choices.map(({ id, text }) => {
    const toggle = () => {
      const others = several ? chosen.filter((each) => each !== id) : [];
      chosen = chosen.includes(id) ? others : [...others, id];
      mark();
      set(several ? chosen : (chosen[0] ?? ""));
    };
    return button("option", say("span", text), toggle, { role: several ? "checkbox" : "radio" });
  });
  mark();
  return [several && h("p.muted", t("Choose all that apply.")), h("div.options", buttons)];
}

function personSearch({ value, set, respondent }) {
  const [element, results] = [h("div.stack"), h("ul.list.results", { hidden: true })];
  const nobody = h("p.muted", { role: "status", hidden: true }, t("No one found."));
  const choose = (id) => {
    set(id);
    draw(id);
  };
  const row = (person) =>
    h(
      "li",
      button("row", personCard(person), () => choose(person.id)),
    );
  const search = (query) => {
    const options = { added: [], site: respondent?.site ?? "", limit: PEOPLE_SHOWN };
    const found = findPeople(query, options).people.filter(({ id }) => id !== respondent?.id);
    fill(results, found.map(row));
    results.hidden = !found.length;
    nobody.hidden = found.length > 0 || !query;
  };
  const draw = (id) => {
    if (id) {
      const person = personWithId(id) ?? { id, name: "", site: "", attributes: {} };
      const label = t("Remove {name}", { name: nameOf(person) });
      const cross = iconButton("close", label, () => choose(""));
      return fill(element, h("div.list", h("div.row", personCard(person), cross)));
    }
    const label = t("Search the roster");
    const oninput = ({ target }) => search(target.value.trim());
    const properties = { type: "search", dir: "auto", placeholder: label, "aria-label": label };
    results.hidden = true;
    fill(element, h("input", { ...properties, autocomplete: "off", oninput }), results, nobody);
  };
  draw(value);
  return element;
}
