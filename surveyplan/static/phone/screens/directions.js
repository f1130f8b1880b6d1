// How to find someone: the roster columns that the coordinator chose, and the way to their home.

import { button, fill, h, icon } from "../dom.js";
import { isApple } from "../installation.js";
import { followPosition, mayLocate, wayTo } from "../places.js";
import { westernDigits } from "../search/fold.js";
import { recall } from "../store/device.js";
import { spoken, t } from "../words.js";

/** A card, which is hidden if there is nothing to tell. */
export function directions(person) {
  const card = h("div.list.directions", { hidden: true });
  recall("device").then(({ columns = [] }) => {
    const fact = (name) =>
      h("div.column", h("span.details", h("bdi", name)), value(person.attributes[name]));
    const facts = columns.filter((name) => person.attributes[name]).map(fact);
    fill(card, facts, person.home && way(person.home));
    card.hidden = !card.children.length;
  });
  return card;
}

function value(text) {
  const number = westernDigits(text).replace(/[\s().-]/g, "");
  const isDate = /^\d{4}-\d\d-\d\d$|^\d\d?[.-]\d\d?[.-]\d{4}$/.test(text);
  if (isDate || !/^\+?\d{7,15}$/.test(number)) return h("bdi", text);
  return h("a", { href: `tel:${number}`, dir: "ltr" }, text);
}

function way(home) {
  const distance = h("span.distance", { role: "status" });
  const show = (here) => {
    if (!here) return fill(distance, h("span.muted", t("No location found.")));
    const { metres, bearing } = wayTo(here, home);
    const arrow = icon("north");
    arrow.firstChild.setAttribute("transform", `rotate(${bearing} 12 12)`);
    const heading = `${compassPoint(bearing)} (${Math.round(bearing) % 360}°)`;
    fill(distance, arrow, h("span", h("strong", lengthOf(metres)), h("span.details", heading)));
  };
  const follow = () => {
    fill(distance, h("span.muted", t("Looking for the location…")));
    followPosition(distance, show);
  };
  fill(distance, button("quiet", t("How far is it?"), follow));
  mayLocate().then((may) => may && distance.isConnected && follow());
  const link = h("a.button", { href: mapLink(home) }, icon("map"), t("Map"));
  return h("div.row", distance, link);
}

/** With no name in it, since a map app may send its link to a server. An iPhone has no `geo:`. */
function mapLink(home) {
  return isApple() ? `maps://?ll=${home}&q=${home}` : `geo:${home}?q=${home}`;
}

export function lengthOf(metres) {
  const number = (n, maximumFractionDigits) =>
    n.toLocaleString(spoken(), { maximumFractionDigits });
  if (metres < 999.5) return t("{n} m", { n: number(metres, 0) });
  return t("{n} km", { n: number(metres / 1000, metres < 10_000 ? 1 : 0) });
}

function compassPoint(bearing) {
  return [
    t("North"),
    t("North-east"),
    t("East"),
    t("South-east"),
    t("South"),
    t("South-west"),
    t("West"),
    t("North-west"),
  ][Math.round(bearing / 45) % 8];
}
