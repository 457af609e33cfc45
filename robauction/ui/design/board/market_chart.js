// What the seller believes, over the virtual values, with the thresholds running through both.
const MOST_CHIPS = 6; // past this many priors, a list replaces the legend
const MOST_IN_FULL = 4; // past this many curves, only the chosen prior's are drawn in full
const MOST_SHADED = 2; // past this many curves, only the chosen one is shaded underneath
const REACH = { mouse: 16, pen: 20, touch: 28 }; // pixels
const ROOM = { left: 58, right: 14, top: 24, between: 54, bottom: 60 }; // pixels around the two panels
const UPPER_SHARE = 0.58;

class MarketChart extends Chart {
  spot = { row: 0, at: 0 }; // what the keyboard would move
  top = 0;

  constructor(figure) {
    super(figure);
    const { plot } = this;
    this.legend = figure.querySelector(".legend");
    this.slider = figure.querySelector(".slider");
    this.sender = new Sender(figure);
    plot.onpointerdown = (event) => this.grab(event);
    plot.onpointermove = (event) => (this.held ? this.pull(event) : this.hover(event));
    plot.onpointerup = () => this.release();
    plot.onpointercancel = () => (this.release(), this.pointAt(null));
    // A finger on a point drags it. Anywhere else it scrolls the page.
    plot.addEventListener("touchstart", (event) => this.held && event.preventDefault(), { passive: false });
    this.slider.onkeydown = (event) => this.press(event);
    this.slider.onfocus = () => this.draw();
    this.slider.onblur = () => this.held || this.pointAt(null);
    follow("zones", figure, () => this.draw());
  }

  update(given, send) {
    const { charts, pinned, unit, chosen, answered } = given;
    const grips = charts.weights.length ? new WeightGrips(charts) : new HandleGrips(charts, unit);
    const isSame = grips.identity === this.grips?.identity;
    if (!isSame) this.held = this.sender.unsent = this.sender.gesture = null;
    // The hand may have moved on since the edit that this data answers.
    if (isSame && (this.held || this.sender.isAheadOf(answered))) Object.assign(grips, { rows: this.grips.rows, xs: this.grips.xs });
    // A prior picked in the editor is followed. The echo of an edit made here is not.
    if (isSame && chosen !== this.given.chosen && answered === this.given.answered && !this.held) this.spot.row = chosen;
    if (!isSame) [this.spot, this.top] = [{ row: chosen, at: Math.max(grips.rows[chosen].indexOf(Math.max(...grips.rows[chosen])), 0) }, 0];
    Object.assign(this, { given, grips });
    this.sender.send = send;
    this.figure.querySelector(".heading span").textContent = charts.hint;
    this.figure.querySelector(".keys").textContent = charts.weights.length
      ? "↑ ↓ move the point · ← → next point · Enter: next line"
      : "Arrows move the point · Enter: next point";
    this.show(charts, pinned, unit);
    this.listCurves();
  }

  isFaint({ key }) {
    const { weights, lines } = this.data;
    return weights.length + lines.length > MOST_IN_FULL && weights.length > 0 && key !== weights[this.spot.row].key;
  }

  listCurves() {
    const { weights, lines, region } = this.data, { legend } = this;
    const curves = [...weights, ...(region ? [{ name: region.name, colour: "#8a93a0", look: "area" }] : []), ...lines];
    const entries = curves.map(({ name, colour, look, key }) => ({ name, colour, look, key }));
    this.legendToSave = entries;
    if (JSON.stringify(entries) === this.listed) return;
    this.listed = JSON.stringify(entries);
    const choose = (row) => {
      this.spot.row = row;
      this.draw();
    };
    legend.replaceChildren();
    if (weights.length > MOST_CHIPS) {
      add(legend, "i");
      const list = add(legend, "select", { "aria-label": "The prior to drag" });
      for (const { name } of weights) add(list, "option", {}, name);
      list.onchange = () => choose(list.selectedIndex);
    } else {
      entries.slice(0, MOST_CHIPS).forEach(({ name, colour, look, key }, row) => {
        const chip = row < weights.length ? add(legend, "button", { type: "button", title: name }) : add(legend, "div", { title: name });
        add(chip, "i", { class: look }).style.color = colour;
        add(chip, "span", {}, name);
        if (row < weights.length) chip.onclick = () => choose(row);
        chip.onpointerenter = (event) => event.pointerType === "touch" || this.pointAt({ key });
        chip.onpointerleave = () => this.pointAt(null);
      });
    }
    this.placeSlider();
  }

  // Dragging.

  // The spot within reach of the pointer. Where points overlap, the chosen line's is taken.
  nearestSpot(x, y, pointerType) {
    let best = null, reach = REACH[pointerType] ?? REACH.mouse;
    this.grips.rows.forEach((shares, row) => {
      const handicap = row === this.spot.row ? 0 : this.isFaint(this.data.weights[row]) ? 9 : 2;
      shares.forEach((share, at) => {
        const distance = Math.hypot(this.x(this.grips.xs[at]) - x, this.y(share) - y) + handicap;
        if (distance < reach) [best, reach] = [{ row, at }, distance];
      });
    });
    return best;
  }

  grab(event) {
    if (!this.marks || event.button !== 0 || this.held) return;
    const spot = this.nearestSpot(...this.place(event), event.pointerType);
    if (!spot) return this.hover(event);
    event.preventDefault();
    this.sender.finish();
    this.spot = spot;
    const perPixel = [this.x.amountAt(1) - this.x.amountAt(0), this.y.amountAt(1) - this.y.amountAt(0)];
    const before = { rows: structuredClone(this.grips.rows) }, from = [event.clientX, event.clientY];
    this.held = { before, start: this.grips.position(spot), from, perPixel, pointer: event.pointerId, hasMoved: false };
    this.plot.setPointerCapture(event.pointerId);
    this.slider.focus({ preventScroll: true, focusVisible: false });
    this.draw();
  }

  pull(event) {
    const { held } = this, shift = [event.clientX - held.from[0], event.clientY - held.from[1]];
    if (event.pointerId !== held.pointer || (!held.hasMoved && Math.hypot(...shift) < 3)) return;
    held.hasMoved = true;
    const wanted = held.start.map((amount, axis) => amount + shift[axis] * held.perPixel[axis]);
    const move = this.grips.moveTo(this.spot, held.before, wanted, roundStep(-held.perPixel[1]));
    if (move) this.sender.offer(move, { held: true, now: this.given.live });
    this.draw();
  }

  release() {
    if (!this.held) return;
    this.held = null;
    this.sender.finish();
    this.pointAt(null);
    this.draw();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || this.held) return;
    const { grips, spot } = this, last = grips.xs.length - 1, stride = event.shiftKey ? 5 : 1;
    const along = { ArrowLeft: -stride, ArrowRight: stride, Home: -last, End: last }[event.key] ?? 0;
    const up = { ArrowUp: stride, ArrowDown: -stride, PageUp: 5, PageDown: -5 }[event.key] ?? 0;
    if (!along && !up && event.key !== "Enter") return;
    event.preventDefault();
    const [xStep, yStep] = grips.keyStep(spot), [amount, share] = grips.position(spot);
    if (up || (along && xStep)) {
      const move = grips.moveTo(spot, grips, [amount + along * xStep, share + up * yStep], 0);
      if (move) this.sender.offer(move, { held: false, now: true });
    } else {
      this.sender.finish();
      if (along) spot.at = clamp(spot.at + along, 0, last);
      else if (this.data.weights.length) spot.row = (spot.row + 1) % grips.rows.length;
      else spot.at = (spot.at + 1) % grips.xs.length;
    }
    this.draw();
  }

  // Pointing.

  foundAt(spot) {
    const [value, share] = this.grips.position(spot), { name, key, text } = this.grips.describe(spot);
    return { value, key, lines: name ? [text, name] : [text], x: this.x(value), y: this.y(share) };
  }

  find(x, y, event) {
    const spot = this.nearestSpot(x, y, event.pointerType), { thresholds, weights } = this.data;
    this.plot.dataset.hand = spot ? (weights.length ? "up-and-down" : "free") : "";
    if (spot) return this.foundAt(spot);
    if (x < this.x.from - 10) return null;
    const threshold = least(thresholds.filter(({ label }) => label), ({ at }) => Math.abs(this.x(at) - x));
    if (threshold && y < this.y(0) && Math.abs(this.x(threshold.at) - x) < (y < ROOM.top ? 36 : 4)) {
      return { value: threshold.at, key: threshold.key, lines: ["Threshold", threshold.story], x: this.x(threshold.at), y };
    }
    if (y > this.virtual.top - 10) return this.virtual.find(x, y);
    const value = clamp(this.x.amountAt(x), this.x.low, this.x.high);
    return { value: weights.length ? least(this.grips.xs, (each) => Math.abs(each - value)) : value };
  }

  markValue(amount) {
    const { marks, x, virtual } = this, top = this.y.to;
    if (amount < x.low || amount > x.high) return;
    const range = this.data.points.find(({ low, high }) => low <= amount && amount < high);
    if (range) add(marks, "rect", { class: "range", x: x(range.low), width: x(range.high) - x(range.low), y: top, height: this.y(0) - top });
    for (const [y1, y2] of [[top, this.y(0)], [virtual.top, virtual.floor]]) add(marks, "line", { class: "pointer", x1: x(amount), x2: x(amount), y1, y2 });
    virtual.markValue(marks, amount);
  }

  // Drawing.

  paint(width, height) {
    const { data, drawing, unit, pinned } = this;
    const shares = [...this.grips.rows, ...[...data.lines, ...(pinned?.weights ?? [])].map(({ y }) => y), data.region?.high ?? []];
    const highest = Math.max(...shares.flat());
    // The scale holds still under the hand, and changes afterwards only if the lines no longer suit it.
    if (this.held) this.top = Math.max(this.top, highest);
    else if (highest > 0.92 * this.top || highest < 0.45 * this.top) this.top = Math.min(1, 1.25 * highest);
    const floor = ROOM.top + UPPER_SHARE * (height - ROOM.top - ROOM.between - ROOM.bottom), foot = height - ROOM.bottom;
    this.x = scale(data.x_range, [ROOM.left, width - ROOM.right]);
    this.y = scale([0, this.top], [floor, ROOM.top]);
    this.virtual = new VirtualPanel(this, floor + ROOM.between, foot);

    for (const share of roundAmounts(0, this.top, (floor - ROOM.top) / 36)) {
      add(drawing, "line", { class: share ? "grid" : "zero", x1: ROOM.left - 8, x2: width, y1: this.y(share), y2: this.y(share) });
      add(drawing, "text", { class: "end", x: ROOM.left - 12, y: this.y(share) + 4 }, percent(share));
    }
    add(drawing, "text", { class: "middle", transform: `translate(9 ${(floor + ROOM.top) / 2}) rotate(-90)` }, data.y_title);
    this.virtual.paintBackground(width);
    this.paintRegions();
    this.paintThresholds(width);
    const listed = [...new Set(data.points.flatMap(({ low, high }) => [low, high]))];
    for (const y of [floor + 18, foot + 40]) writeTicksAcross(drawing, this.x, y, unit, { listed });
    add(drawing, "text", { class: "middle", x: (ROOM.left + width) / 2, y: height - 4 }, withCode(data.x_title, unit));
    this.paintZones(foot + 6);
    this.virtual.paint(width);
    this.paintCurves();
    this.placeSlider();
  }

  paintRegions() {
    const { drawing, x, y } = this;
    for (const [region, look] of [[this.pinned?.region, "region pinned"], [this.data.region, "region"]]) {
      if (!region) continue;
      const d = pathThrough([...region.x, ...region.x.toReversed()], [...region.high, ...region.low.toReversed()], x, y);
      add(drawing, "path", { class: look, d: `${d}Z` });
    }
  }

  paintThresholds(width) {
    const { drawing, x, virtual } = this, isOnAxis = ({ at }) => at >= x.low && at <= x.high;
    const line = ({ at, colour, key, caption }, look) => {
      for (const [y1, y2] of [[ROOM.top + (caption ? 5 : -6), this.y(0) + 4], [virtual.top - 4, virtual.floor]]) {
        add(drawing, "line", { class: look, x1: x(at), x2: x(at), y1, y2, stroke: colour, "data-key": key || null });
      }
    };
    for (const each of this.pinned?.thresholds.filter(isOnAxis) ?? []) if (each.label) line(each, "threshold pinned");
    const all = this.data.thresholds.filter(isOnAxis), named = all.filter(({ label }) => label).sort((a, b) => a.at - b.at);
    for (const { at, colour, key } of all) {
      add(drawing, "path", { d: `M${x(at)} ${virtual.y(0) - 5}l5 5l-5 5l-5 -5z`, fill: colour, "data-key": key || null });
    }
    const widths = named.map(({ label, subscripts, caption }) =>
      8 + Math.max(textWidth(label, 13, 600) + 26 * subscripts.length, Math.min(textWidth(caption), (width - ROOM.left) / named.length - 10)));
    const centres = spreadOut(named.map(({ at }) => x(at)), widths, ROOM.left + 4, width);
    if (named.length) this.explainThresholds(centres[0] - widths[0] / 2, centres.at(-1) + widths.at(-1) / 2, width);
    for (const each of named) line(each, "threshold");
    named.forEach((each, place) => {
      writeThreshold(drawing, each, each.label, { x: centres[place], y: 12 });
      if (each.caption) add(drawing, "text", { class: "middle halo", x: centres[place], y: 25 }, cutToFit(each.caption, widths[place] - 4));
    });
  }

  // The thresholds' labels run from `start` to `end`. What they mean is written on whichever side has room.
  explainThresholds(start, end, width) {
    const { drawing, data: { thresholds, threshold_hint: hint } } = this, name = thresholds.length > 1 ? "Thresholds" : "Threshold";
    const fitsBefore = hint && textWidth(`${name}: ${hint}`) < start;
    add(drawing, "text", { x: 0, y: 12 }, fitsBefore ? `${name}: ${hint}` : name);
    if (hint && !fitsBefore && end + textWidth(`(${hint})`) < width) add(drawing, "text", { x: end, y: 12 }, `(${hint})`);
  }

  paintZones(top) {
    const { drawing, x } = this;
    for (const { low, high, label, short_label, colour, strength } of board.zones) {
      const from = x(Math.max(low, x.low)), width = Math.min(x(high), x.to + 8) - from - 1.5;
      if (width <= 0) continue;
      const zone = add(drawing, "g", { class: "zone" });
      add(zone, "rect", { x: from, y: top, width, height: 19, rx: 3, fill: colour, "fill-opacity": 0.5 * strength });
      const fitting = [label, short_label].find((each) => textWidth(each) + 2 < width);
      if (fitting) add(zone, "text", { class: "middle ink", x: from + width / 2, y: top + 13.5 }, fitting);
    }
  }

  paintCurves() {
    const { drawing, data, grips, pinned, x, y } = this;
    const curve = (parent, xs, ys, { colour, look }, extra = "") =>
      add(parent, "path", { class: `line ${extra}`, d: pathThrough(xs, ys, x, y), stroke: colour, "stroke-dasharray": DASHES[look] });
    if (pinned) {
      add(add(drawing, "clipPath", { id: "on-axis" }), "rect", { x: x.from - 8, width: x.to - x.from + 16, y: 0, height: y(0) + 2 });
      const inside = add(drawing, "g", { "clip-path": "url(#on-axis)" }), { xs } = new WeightGrips(pinned);
      for (const each of [...pinned.weights, ...pinned.lines]) curve(inside, each.x ?? xs, each.y, each, "pinned");
    }
    for (const each of data.lines) curve(add(drawing, "g", { "data-key": each.key || null }), each.x, each.y, each);
    const order = [...data.weights.keys()].sort((a, b) => (a === this.spot.row) - (b === this.spot.row));
    for (const row of order) {
      const weights = data.weights[row], shares = grips.rows[row], isFaint = this.isFaint(weights);
      const group = add(drawing, "g", { class: isFaint ? "faint" : "", "data-key": weights.key });
      if (row === this.spot.row || order.length <= MOST_SHADED) this.paintUnder(group, shares, weights.colour);
      curve(group, grips.xs, shares, weights);
      if (isFaint) continue;
      const every = grips.width || 1, count = shares.length / every, r = count > 20 ? 3.5 : count > 12 ? 4.5 : 6;
      for (let at = every >> 1; at < shares.length; at += every) {
        add(group, "circle", { class: "point", cx: x(grips.xs[at]), cy: y(shares[at]), r, fill: weights.colour, "data-point": `${row}-${at}` });
      }
    }
    data.handles.forEach(({ caption }, at) => {
      const [amount, share] = grips.position({ at }), words = `${caption} ${grips.describe({ at }).text}`.trim();
      const fitsRight = x(amount) + 12 + textWidth(words) < x.to + ROOM.right;
      const beside = fitsRight ? { class: "ink halo", x: x(amount) + 12 } : { class: "ink halo end", x: x(amount) - 12 };
      add(drawing, "text", { ...beside, y: y(share) + (share > 0.93 ? 16 : -6) }, words);
      add(drawing, "circle", { class: "point handle", cx: x(amount), cy: y(share), r: 7, "data-point": `0-${at}` });
    });
  }

  // Where a point stands for a range of values, a column shows that range. Otherwise the area under the line is shaded.
  paintUnder(parent, shares, colour) {
    const { x, y, data: { points }, grips: { xs } } = this, gap = points.length > 30 ? 0 : 1;
    const column = ({ low, high }, at) => (high > low ? `M${x(low) + gap} ${y(0)}V${y(shares[at])}H${x(high) - gap}V${y(0)}Z` : "");
    const columns = points.map(column).join("");
    const d = columns || `${pathThrough(xs, shares, x, y)}V${y(0)}H${x(xs[0])}Z`;
    add(parent, "path", { class: columns ? "under columns" : "under", d, fill: colour });
  }

  // One slider stands for whichever point is chosen, so the keyboard has one stop however many points there are.
  placeSlider() {
    const { slider, legend, grips, spot } = this;
    slider.hidden = !grips.xs.length;
    if (slider.hidden || !this.x) return;
    const found = this.foundAt(spot), { name, colour, share, title, text } = grips.describe(spot);
    Object.assign(slider.style, { left: `${found.x}px`, top: `${found.y}px`, background: colour });
    slider.setAttribute("aria-label", title);
    slider.setAttribute("aria-valuenow", (100 * share).toFixed(2));
    slider.setAttribute("aria-valuetext", `${text}, ${name}`);
    if (this.held) this.plot.dataset.hand = "holding";
    // While a prior moves, the others must stay as plain to see, so only its value is pointed at.
    if (this.held || slider.matches(":focus-visible")) this.pointAt({ ...found, key: null });
    legend.querySelectorAll("button").forEach((chip, row) => chip.setAttribute("aria-pressed", row === spot.row));
    const list = legend.querySelector("select");
    if (list) [list.selectedIndex, legend.firstChild.style.color] = [spot.row, colour];
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const figure = parentElement.querySelector("figure");
  (figure.chart ??= new MarketChart(figure)).update(data, setTriggerValue);
}
