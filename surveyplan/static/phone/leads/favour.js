// What a site's answers say of its groups, as factors on the votes for leads. It is the twin of
// solver/survey/favour.py, which gives the reasons, and does its arithmetic in the same order.

const [NAMES, PAIRS, HOLDING, UNEVEN, MOST_UNEVEN] = [5, 10, 1 / 3, 1.5, 2];

/** `{ weight(id), area(id) }`. `groups[id]` has a person's group in each column, or else it is 0. */
export function favour({ done, groups = {} }, sample, lists) {
  const [named, asked] = [lists.flat(), [...done]];
  const rows = new Map(Object.entries(groups));
  const columns = named.length && asked.length ? (Object.values(groups)[0]?.length ?? 0) : 0;
  const pairs = sum(lists.map((list) => list.length * (list.length - 1)));
  const [holding, uneven] = [[], []];
  for (let column = 0; column < columns; column++) {
    const groupOf = (id) => rows.get(id)?.[column] ?? 0;
    const count = 1 + Object.values(groups).reduce((most, row) => Math.max(most, row[column]), 0);
    const tally = (ids) => {
      const counts = Array(count).fill(0);
      for (const id of ids) counts[groupOf(id)] += 1;
      return counts;
    };
    const [sizes, times] = [tally(sample), tally(named)];
    const present = sizes.filter(Boolean).length;
    if (present < 2) continue;
    const [same, all] = [sum(sizes.map(squared)), squared(sample.length)];
    const alike = sum(lists.flatMap(tally).map((members) => members * (members - 1)));
    const held = (alike * all - same * pairs) / ((pairs + PAIRS) * (all - same));
    const [basis, total] = held > HOLDING ? [tally(asked), asked.length] : [sizes, sample.length];
    const expected = basis.map((members) => (named.length * members) / total);
    const factors = expected.map((usual, group) => squared((times[group] + NAMES) / (usual + NAMES)));
    if (held > HOLDING) {
      const size = (id) => sizes[groupOf(id)] || sample.length / present;
      const factor = (id) => factors[groupOf(id)] * squared(size(id));
      holding.push({ evidence: held, factor, area: groupOf });
    } else {
      const gaps = expected.map((usual, group) => usual && squared(times[group] - usual) / usual);
      const evidence = sum(gaps) / (present - 1);
      if (evidence > UNEVEN) uneven.push({ evidence, factor: (id) => factors[groupOf(id)] });
    }
  }
  const [areas] = clearest(holding, 1);
  const counted = [...clearest(uneven, MOST_UNEVEN), ...(areas ? [areas] : [])];
  return {
    weight: (id) => counted.reduce((weight, { factor }) => weight * factor(id), 1),
    area: areas?.area ?? (() => 0),
  };
}

function clearest(columns, count) {
  return columns.sort((one, other) => other.evidence - one.evidence).slice(0, count);
}

function squared(value) {
  return value * value;
}

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}
