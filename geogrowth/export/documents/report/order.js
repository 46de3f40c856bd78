// Unpacks the data that data.py wrote, and words its messages and numbers.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const LANGUAGE = document.documentElement.lang;
/** One of the messages in script_messages.py, with its named values. */
const say = (name, values) => data.messages[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);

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
function unpackOrder(packed) {
  const order = {};
  for (const [name, column] of Object.entries(packed.columns)) order[name] = unpack(column);
  order.progress = order.built_cost ?? order.built_length_m.map((metres) => metres / 1000);
  order.styles = new Map(packed.styles.map((style) => [style.phase, style]));
  return order;
}

/** The last step of an order that is funded. */
function lastFunded(order) {
  const at = order.phase.findLastIndex((phase) => order.styles.get(phase).funded);
  return order.step[Math.max(at, 0)];
}

const formats = [0, 1, 2, 3].map(
  (digits) => new Intl.NumberFormat(LANGUAGE, { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const fixed = (value, digits = 0) => (value === null ? "–" : formats[digits].format(value));
/** What falls short of all is never rounded up to it. */
const percent = (share) =>
  (share > 0.99 && share < 0.99999 ? 0.99 : share).toLocaleString(LANGUAGE, { style: "percent" });
const amount = (value) => fixed(value, value >= 100 ? 0 : value >= 10 ? 1 : 2);

/** An amount with its currency, which is a sign or a word. */
const money = (value, currency) =>
  say(/\p{L}$/u.test(currency) ? "coded" : "signed", { amount: amount(value), sign: currency, code: currency }).trim();

/** The smallest of 1, 2, 5, 10, 20, ... (or their tenths) that is at least `size`. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((digit) => power * digit >= size);
}

/** An HTML element. Strings among its children stay text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
