// Visits as lists that fold away, one for each site.

import { button, h, icon } from "../dom.js";
import { t } from "../words.js";
import { absenceBadges, isDue } from "./absence.js";
import { nameOf, personCard, respondent, rowButton } from "./parts.js";

const AT_A_TIME = 40;
// Which sites the enumerator has opened or folded away, and how far down each they have gone.
const opened = new Map();
const lengths = new Map();

/** A tap calls `start(assignment)`. `group` tells these lists from others of the same sites. */
export function bySite(visits, start, group = "") {
  const sites = new Map();
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const name = (visit) => nameOf(respondent(visit.assignment));
  // Begun interviews first, then appointments that are due, and others found absent last.
  const turn = (visit) => (visit.draft ? -2 : isDue(visit) ? -1 : visit.absences);
  for (const visit of visits.sort((a, b) => turn(a) - turn(b) || compare(name(a), name(b)))) {
    if (!sites.has(visit.assignment.site)) sites.set(visit.assignment.site, []);
    sites.get(visit.assignment.site).push(visit);
  }
  const few = sites.size === 1 || visits.length <= AT_A_TIME;
  const list = (site) => siteList(site, sites.get(site), { few, start, key: `${group}/${site}` });
  return [...sites.keys()].sort(compare).map(list);
}

function siteList(site, visits, { few, start, key }) {
  const list = h("ul.list");
  const more = button("quiet", t("Show more"), () => {
    lengths.set(key, list.children.length + AT_A_TIME);
    grow();
  });
  const grow = () => {
    const next = visits.slice(list.children.length, lengths.get(key) ?? AT_A_TIME);
    list.append(...next.map((visit) => row(visit, start)));
    more.hidden = list.children.length === visits.length;
  };
  const open = opened.get(key) ?? (few || visits.some((visit) => visit.draft));
  const ontoggle = ({ target }) => {
    opened.set(key, target.open);
    if (target.open) grow();
  };
  if (open) grow();
  const heading = [h("bdi", site || t("No site")), h("span.badge", String(visits.length))];
  return h("details.site", { open, ontoggle }, h("summary", heading, icon("next")), list, more);
}

function row(visit, start) {
  const { assignment, draft } = visit;
  const badge = [
    draft && h("span.badge.good", t("In progress")),
    assignment.follow_up && h("span.badge", t("Follow-up")),
    absenceBadges(visit),
  ];
  const card = personCard(respondent(assignment), { site: false, badge });
  return rowButton([card, icon("next")], () => start(assignment));
}
