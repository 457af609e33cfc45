// What the four charts share. Users' text goes in by textContent only.
const SVG = "http://www.w3.org/2000/svg";
const DASHES = { dashed: "7 4", dotted: "1.5 4" };
const MOST_TICKS = 16, TICK_GAP = 11; // the gap is in pixels
const FONT_SIZE = 12; // pixels, as in board.css

function add(parent, tag, attributes = {}, text = "") {
  const made = parent.namespaceURI === SVG ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

const clamp = (number, low, high) => Math.min(Math.max(number, low), high);
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const least = (items, measure) => items.reduce((best, each) => (measure(each) < measure(best) ? each : best), items[0]);
const percent = (share) => `${+(100 * share).toFixed(share < 0.01 ? 2 : 1)}%`;

// The smallest of 1, 2, 5, 10, 20… that is at least `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * 0.999);
}

function roundAmounts(low, high, most) {
  if (!(high > low)) return [low];
  const step = roundStep((high - low) / Math.max(most, 1)), amounts = [];
  for (let count = Math.ceil(low / step - 1e-9); count * step <= high + 1e-9 * step; count++) amounts.push(count * step + 0);
  return amounts;
}

// Making a number format, or measuring a text, takes far longer than drawing it, so each is done once.
function remembering(compute) {
  const known = new Map();
  return (...given) => {
    const key = JSON.stringify(given);
    if (!known.has(key)) known.set(key, compute(...given));
    return known.get(key);
  };
}

const numberFormat = remembering((options) => new Intl.NumberFormat("en-US", options));

// `unit` is the text before and after an amount. `format` holds options of Intl.NumberFormat.
function money(amount, [before, after], format = { maximumSignificantDigits: 4 }) {
  const digits = numberFormat(format).format(Math.abs(amount)).replace("K", "k");
  const cents = before && !format.notation && format.maximumSignificantDigits && /\.\d$/.test(digits) ? "0" : "";
  return `${amount < 0 ? "−" : ""}${before}${digits}${cents}${after}`;
}

// An axis has little room, so thousands are shortened, and a currency's code is left to the axis's title.
const tickText = (amount, [before], { low, high }) =>
  money(amount, [before, ""], { maximumSignificantDigits: 5, ...(Math.max(high, -low) >= 1e4 && { notation: "compact" }) });
const withCode = (title, [, after]) => (after ? `${title} (${after.trim()})` : title);

function scale([low, high], [from, to]) {
  const place = (amount) => (high > low ? from + ((to - from) * (amount - low)) / (high - low) : (from + to) / 2);
  return Object.assign(place, { low, high, from, to, amountAt: (pixel) => low + ((high - low) * (pixel - from)) / (to - from) });
}

const ruler = document.createElement("canvas").getContext("2d");
const measured = remembering((text, size, weight) => {
  ruler.font = `${weight} ${size}px "Source Sans", sans-serif`;
  return ruler.measureText(text).width;
});
// A width that was measured before the page's font arrived must not be used afterwards.
const textWidth = (text, size = FONT_SIZE, weight = 400) => measured(text, size, weight, document.fonts.status);

function cutToFit(text, room, size, weight) {
  if (textWidth(text, size, weight) <= room) return text;
  const letters = [...text];
  while (letters.length > 1 && textWidth(`${letters.join("")}…`, size, weight) > room) letters.pop();
  return `${letters.join("").trimEnd()}…`;
}

// The outline through some points, with a gap at each missing one.
function pathThrough(xs, ys, x, y) {
  const step = (amount, at) => `${at && ys[at - 1] !== null ? "L" : "M"}${x(xs[at]).toFixed(1)} ${y(amount).toFixed(1)}`;
  return ys.map((amount, at) => (amount === null ? "" : step(amount, at))).join("");
}

// The amounts that get a label along `axis`, taken in order for as long as they keep clear of each other.
function spacedTicks(amounts, axis, sizeOf) {
  const kept = [];
  for (const amount of amounts) {
    const isClear = (other) => Math.abs(axis(other) - axis(amount)) >= (sizeOf(other) + sizeOf(amount)) / 2 + TICK_GAP;
    if (amount >= axis.low && amount <= axis.high && kept.every(isClear)) kept.push(amount);
  }
  return kept;
}

// The `listed` amounts are the only ticks if they all fit. Otherwise those in `first` go before the round amounts.
function ticksAlong(axis, sizeOf, { listed = [], first = [] }) {
  if (listed.length > 1 && listed.length <= MOST_TICKS && spacedTicks(listed, axis, sizeOf).length === listed.length) return listed;
  const room = Math.max(sizeOf(+axis.high.toPrecision(3)) + 16, 36);
  return spacedTicks([...first, ...roundAmounts(axis.low, axis.high, Math.abs(axis.to - axis.from) / room)], axis, sizeOf);
}

function writeTicksAcross(parent, x, y, unit, wanted = {}) {
  const widthOf = (amount) => textWidth(tickText(amount, unit, x));
  for (const amount of ticksAlong(x, widthOf, wanted)) {
    const middle = Math.min(x(amount), x.to + 14 - widthOf(amount) / 2);
    add(parent, "text", { class: "middle halo", x: middle, y }, tickText(amount, unit, x));
  }
}

// Such as x_f = x_g = $300, with real subscripts.
function writeThreshold(parent, { subscripts, colour, key }, amount, attributes) {
  const text = add(parent, "text", { class: "threshold-name", fill: colour, "data-key": key || null, ...attributes });
  subscripts.forEach((subscript, place) => {
    add(text, "tspan", { class: "symbol", dy: place ? -3 : 0 }, place ? " = x" : "x");
    add(text, "tspan", { class: "symbol subscript", dy: 3 }, subscript);
  });
  if (amount) add(text, "tspan", { dy: subscripts.length ? -3 : 0 }, subscripts.length ? ` = ${amount}` : amount);
}

// Where to centre labels of these widths, so that they keep their order and give way sideways.
function spreadOut(centres, widths, from, to) {
  const placed = [...centres];
  for (let round = 0; round < 12; round++) {
    placed.forEach((centre, at) => {
      placed[at] = clamp(centre, from + widths[at] / 2, to - widths[at] / 2);
      const overlap = at ? placed[at - 1] + (widths[at - 1] + widths[at]) / 2 - placed[at] : 0;
      if (overlap > 0) [placed[at - 1], placed[at]] = [placed[at - 1] - overlap / 2, placed[at] + overlap / 2];
    });
  }
  return placed;
}
