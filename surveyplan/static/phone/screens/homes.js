// A plot of one site's homes by how their visits stand. It needs no map, and so no signal.

import { button, fill, h, svg } from "../dom.js";
import { ANSWERED } from "../leads/allowances.js";
import { followPosition, mayLocate, wayTo } from "../places.js";
import { go, replace } from "../routes.js";
import { directory, homesBySite } from "../search/directory.js";
import { interviewsOf } from "../store/visits.js";
import { t } from "../words.js";
import { visitsOf } from "../worklist.js";
import { lengthOf } from "./directions.js";
import { personCard, rowButton } from "./parts.js";

// The picture runs from -HALF to HALF, in about a phone's pixels.
const HALF = 160;
const THUMB = 22;
// Shapes differ as well as colours, which wash out in the sun. Later ones are drawn on top.
const MARKS = {
  unseen: "m-2 0a2 2 0 104 0 2 2 0 10-4 0",
  answered: "m-4.5 0a4.5 4.5 0 109 0 4.5 4.5 0 10-9 0",
  unreachable: "m-4-4l8 8m0-8l-8 8",
  open: "m-5.5-5.5h11v11h-11z",
  absent: "m0-7l7 12h-14z",
};

export function homesScreen(phone, chosen) {
  const sites = homesBySite();
  const visits = visitsOf(phone);
  const wanted = [chosen, ...visits.map((visit) => visit.assignment.site), ...sites.keys()];
  const site = wanted.find((name) => sites.has(name));
  const statuses = statusesOf(phone, visits);
  const build = () => {
    const options = [...sites.keys()]
      .sort()
      .map((value) => h("option", { value }, value || t("No site")));
    const onchange = ({ target }) => replace("map", target.value);
    return [
      h("h1", t("Homes")),
      sites.size > 1 && h("select", { value: site, onchange, "aria-label": t("Site") }, options),
      site !== undefined && plot(sites.get(site), (p) => statuses.get(p.id) ?? p.state ?? "unseen"),
    ];
  };
  return { place: "map", shows: [site, [...statuses], directory.version], build };
}

/** What the phone knows better than the roster that it last downloaded. */
function statusesOf(phone, visits) {
  const statuses = new Map();
  for (const { person, outcome, state } of interviewsOf(phone)) {
    const answered = ANSWERED.includes(outcome);
    if (state !== "settled") statuses.set(person, answered ? "answered" : "unreachable");
  }
  for (const { assignment, absences } of visits) {
    statuses.set(assignment.person, absences ? "absent" : "open");
  }
  return statuses;
}

function plot(people, statusOf) {
  const { project, metresAcross } = projection(people.map((person) => person.home));
  const dots = people
    .map((person) => ({ person, status: statusOf(person), at: project(person.home) }))
    .filter(({ at }) => isInside(at));
  const withStatus = (status) => dots.filter((dot) => dot.status === status);
  const layer = (status) =>
    marks(
      status,
      withStatus(status).map(({ at }) => at),
    );
  const you = svg("circle", { class: "you", r: 0 });
  const picture = svg(
    "svg",
    { class: "homes", viewBox: `${-HALF} ${-HALF} ${2 * HALF} ${2 * HALF + 20}`, role: "img" },
    svg("title", {}, t("Homes")),
    Object.keys(MARKS).map(layer),
    you,
    scaleBar(metresAcross),
  );
  const tapped = h("ul.list", { hidden: true });
  const toVisit = [...withStatus("open"), ...withStatus("absent")];
  picture.onclick = ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      picture.getScreenCTM().inverse(),
    );
    const near = toVisit.filter(({ at }) => Math.hypot(at[0] - x, at[1] - y) < THUMB);
    const open = (person) => rowButton(personCard(person), () => go("visit", person.id));
    fill(
      tapped,
      near.map(({ person }) => open(person)),
    );
    tapped.hidden = !near.length;
    tapped.scrollIntoView({ block: "nearest" });
  };
  return [
    h("p.muted", t("North is up. Tap a home that is still to visit.")),
    h("div.list", picture),
    tapped,
    legend(withStatus),
    whereAmI(you, project),
  ];
}

function isInside(at) {
  return Math.max(...at.map(Math.abs)) <= HALF;
}

function marks(status, points) {
  const d = points.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}${MARKS[status]}`).join("");
  return svg("path", { class: `mark ${status}`, d });
}

/** Fits the homes to the picture. One mistyped coordinate must not shrink the rest to a dot. */
function projection(homes) {
  const middle = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  const centre = [0, 1].map((axis) => middle(homes.map((home) => home[axis])));
  const offset = (place) => {
    const { metres, bearing } = wayTo(centre, place);
    const angle = (bearing * Math.PI) / 180;
    return [metres * Math.sin(angle), -metres * Math.cos(angle)];
  };
  const points = homes.map(offset);
  const reach = Math.max(5000, 20 * middle(points.map((point) => Math.hypot(...point))));
  const kept = points.filter((point) => Math.hypot(...point) <= reach);
  const spans = [0, 1].map((axis) => {
    const values = kept.map((point) => point[axis]).sort((a, b) => a - b);
    return [values[0], values[values.length - 1]];
  });
  const metresAcross = 1.12 * Math.max(100, ...spans.map(([low, high]) => high - low));
  const fit = (value, axis) => value - (spans[axis][0] + spans[axis][1]) / 2;
  const project = (place) =>
    offset(place).map((v, axis) => (fit(v, axis) * 2 * HALF) / metresAcross);
  return { project, metresAcross };
}

function scaleBar(metresAcross) {
  const step = 10 ** Math.floor(Math.log10(metresAcross / 4));
  const metres = [5, 2, 1].map((n) => n * step).find((n) => n <= metresAcross / 4);
  const length = (metres * 2 * HALF) / metresAcross;
  return [
    svg("path", { class: "scale", d: `M${12 - HALF} ${HALF + 4}h${length}` }),
    svg("text", { x: 20 - HALF + length, y: HALF + 8, direction: "ltr" }, lengthOf(metres)),
  ];
}

function legend(withStatus) {
  const labels = {
    open: t("To visit"),
    absent: t("Absent"),
    answered: t("Interviewed"),
    unreachable: t("No response"),
    unseen: t("Other people"),
  };
  const entry = ([status, label]) => {
    const { length } = withStatus(status);
    const mark = svg("svg", { viewBox: "-9 -9 18 18" }, marks(status, [[0, 0]]));
    return length && h("li", mark, label, h("span.badge", String(length)));
  };
  return h("ul.legend", Object.entries(labels).map(entry));
}

function whereAmI(you, project) {
  const state = h("p.muted", { role: "status" });
  const show = (here) => {
    const at = here && project(here);
    const seen = at && isInside(at);
    you.setAttribute("r", seen ? 7 : 0);
    if (seen) ["cx", "cy"].forEach((name, axis) => you.setAttribute(name, at[axis]));
    const away = here ? t("You are outside this plot.") : t("No location found.");
    state.textContent = seen ? t("The red ring is where you are.") : away;
  };
  const follow = () => {
    ask.hidden = true;
    state.textContent = t("Looking for the location…");
    followPosition(state, show);
  };
  const ask = button("", t("Show where I am"), follow);
  mayLocate().then((may) => may && state.isConnected && follow());
  return [ask, state];
}
