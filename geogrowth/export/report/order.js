// Unpacks the data that data.py wrote, and words its numbers.

function unpack({ unit, changes }) {
  let sum = 0;
  return Float64Array.from(changes, (change) => (sum += change) * unit);
}

/** How many of the ascending values are at most `limit`. */
function countUpTo(values, limit) {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** An order as arrays with one entry per link, in build order. */
function unpackOrder(packed, styleSets) {
  const order = {};
  for (const [name, column] of Object.entries(packed.columns)) order[name] = unpack(column);
  order.progress = order.built_cost ?? order.built_length_m.map((metres) => metres / 1000);
  order.styles = new Map(styleSets[packed.styles].map((style) => [style.phase, style]));
  return order;
}

/** One row per phase of an order, named as in the GeoPackage. */
function phasesOf(order) {
  let start = 0;
  return [...order.styles.keys()].map((phase) => {
    const end = countUpTo(order.phase, phase);
    const added = (total) => total[end - 1] - (total[start - 1] ?? 0);
    const row = {
      phase,
      first_step: order.step[start],
      last_step: order.step[end - 1],
      links: end - start,
      length_m: added(order.built_length_m),
      built_length_m: order.built_length_m[end - 1],
      ...(order.built_cost && { cost: added(order.built_cost) }),
      coverage: order.coverage[end - 1],
      directness: order.directness[end - 1],
      ...(order.bikeability && { bikeability: order.bikeability[end - 1] }),
    };
    start = end;
    return row;
  });
}

const formats = [0, 1, 2, 3].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const fixed = (value, digits = 0) => (value === null ? "–" : formats[digits].format(value));
const percent = (share) => `${fixed(100 * share)}%`;
const amount = (value) => fixed(value, value >= 100 ? 0 : value >= 10 ? 1 : 2);

/** An HTML element. Strings among its children stay text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
