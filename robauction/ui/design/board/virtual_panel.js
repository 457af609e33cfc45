// The virtual values, drawn under the priors on the same axis.
const MOST_DOTS = 20;
const isRaw = ({ look }) => look === "rings" || look === "thin";
const OFF_SCALE_GAP = 12; // pixels between two marks

class VirtualPanel {
  constructor(chart, top, floor) {
    // Beside a pinned scenario's faint lines, thin lines of another meaning would confuse.
    const { floor: lowest } = chart.data.virtual, lines = chart.data.virtual.lines.filter(({ look }) => !chart.pinned || look !== "thin");
    const highest = Math.max(0, ...lines.flatMap(({ y }) => y)), pad = 0.05 * (highest - lowest || 1);
    Object.assign(this, { chart, lines, top, floor, lowest: lowest - pad, x: chart.x });
    this.isListed = chart.data.points.every(({ low, high }) => low === high);
    this.y = scale([this.lowest, highest + pad], [floor, top]);
  }

  paintBackground(width) {
    const { chart: { drawing, unit }, x, y, top, floor } = this, left = x.from - 8;
    add(drawing, "rect", { class: "below-zero", x: left, width: width - left, y: y(0), height: floor - y(0) });
    for (const amount of roundAmounts(y.low, y.high, (floor - top) / 30)) {
      add(drawing, "line", { class: amount ? "grid" : "zero", x1: left, x2: width, y1: y(amount), y2: y(amount) });
      add(drawing, "text", { class: "end", x: left - 4, y: y(amount) + 4 }, tickText(amount, unit, y));
    }
  }

  paint(width) {
    const { chart: { drawing, data, pinned }, lines, x, y, top, floor } = this;
    const heading = add(drawing, "text", { class: "panel-title halo", x: 0, y: top - 11 });
    add(heading, "tspan", { class: "strong" }, `${data.virtual.title}.`);
    const fits = textWidth(data.virtual.title, 15, 600) + textWidth(data.virtual.hint, 13.5) + 10 < width;
    if (fits) add(heading, "tspan", { dx: 4 }, data.virtual.hint);

    add(add(drawing, "clipPath", { id: "on-scale" }), "rect", { x: 0, width, y: top - 6, height: floor - top + 6 });
    const inside = add(drawing, "g", { "clip-path": "url(#on-scale)" });
    // Far enough down to leave the chart steeply, but not so far that a browser would fail to draw the line.
    const near = (amount) => Math.min(y(amount), floor + 20 * (floor - top));
    for (const line of pinned?.virtual.lines ?? []) {
      if (!isRaw(line)) add(inside, "path", { class: "line pinned", d: pathThrough(line.x, line.y, x, near), stroke: line.colour });
    }
    for (const line of lines.toSorted((a, b) => this.chart.isFaint(b) - this.chart.isFaint(a))) this.paintLine(inside, line, near);
    this.paintOffScale(width);
    this.explain(width);
  }

  paintLine(parent, line, y) {
    const { x } = this, isFaint = this.chart.isFaint(line);
    const group = add(parent, "g", { class: isFaint ? "faint" : "", "data-key": line.key || null });
    const hasDots = line.look === "rings" || (this.isListed && line.x.length <= MOST_DOTS);
    if (isRaw(line) && isFaint) return;
    if (line.look !== "rings") {
      const look = isRaw(line) ? { class: "line raw" } : { class: "line", "stroke-dasharray": DASHES[line.look] };
      add(group, "path", { d: pathThrough(line.x, line.y, x, y), stroke: line.colour, ...look });
    }
    if (!hasDots || isFaint) return;
    const look = isRaw(line) ? { class: "ring", stroke: line.colour } : { fill: line.colour };
    line.y.forEach((amount, at) => amount === null || add(group, "circle", { cx: x(line.x[at]), cy: y(amount), r: line.x.length > MOST_DOTS ? 1.6 : 3, ...look }));
  }

  // Virtual values rise in a sale and fall in a tender, which leaves two opposite corners free.
  explain(width) {
    const { chart: { drawing, data }, x, y, lines, top, floor } = this;
    const { x: xs, y: ys } = lines[0], highestAt = xs[ys.indexOf(Math.max(...ys.filter((each) => each !== null)))];
    const sides = [{ class: "halo", x: x.from - 3 }, { class: "end halo", x: width - 3 }];
    const [above, below] = x(highestAt) > (x.from + x.to) / 2 ? sides : sides.toReversed();
    const raw = lines.find((line) => isRaw(line) && !this.chart.isFaint(line));
    if (raw) add(drawing, "text", { ...above, y: top + 11 }, `${raw.look === "thin" ? "Thin lines" : "Rings"}: before ironing`);
    const hasRoom = floor - y(0) > 50 && textWidth(data.virtual.below_zero) < 0.45 * width;
    if (hasRoom) add(drawing, "text", { ...below, y: floor - 24 }, data.virtual.below_zero);
  }

  paintOffScale(width) {
    const { chart: { drawing }, x, floor } = this, off = [];
    for (const line of this.lines.filter((each) => !this.chart.isFaint(each))) {
      let last = -Infinity;
      line.y.forEach((amount, at) => {
        if (amount === null || amount >= this.lowest) return;
        const middle = x(line.x[at]);
        off.push(middle);
        if (middle - last < OFF_SCALE_GAP) return;
        add(drawing, "path", { class: "off-scale", d: `M${middle - 4.5} ${floor - 7}h9l-4.5 7z`, fill: line.colour, "data-key": line.key || null });
        last = middle;
      });
    }
    if (!off.length) return;
    const words = "▼ off the scale", room = textWidth(words) + 10, rightIsFree = off.every((middle) => middle < width - room);
    const leftIsFree = off.every((middle) => middle > x.from + room);
    const place = rightIsFree || !leftIsFree ? { class: "end halo", x: width - 3 } : { class: "halo", x: x.from - 3 };
    add(drawing, "text", { ...place, y: floor - (rightIsFree || leftIsFree ? 4 : 12) }, words);
  }

  // Where each line is at an amount or, if only the listed values occur, at the nearest of those.
  spotsAt(amount) {
    return this.lines.flatMap((line) => {
      const { x: xs, y: ys } = line, next = xs.findIndex((each, at) => at && (each - amount) * (xs[at - 1] - amount) < 0);
      const at = least([...xs.keys()], (each) => Math.abs(xs[each] - amount)), isBetween = !this.isListed && next > 0;
      if (at === undefined || (isBetween ? [ys[next - 1], ys[next]] : [ys[at]]).includes(null)) return [];
      const between = () => ys[next - 1] + ((ys[next] - ys[next - 1]) * (amount - xs[next - 1])) / (xs[next] - xs[next - 1]);
      const [value, virtual] = isBetween ? [amount, between()] : [xs[at], ys[at]];
      return [{ line, value, virtual, x: this.x(value), y: Math.min(this.y(virtual), this.floor - 3) }];
    });
  }

  find(x, y) {
    const spot = least(this.spotsAt(this.x.amountAt(x)), (each) => Math.hypot(each.x - x, each.y - y));
    if (!spot) return null;
    const { line, value, virtual } = spot, { unit } = this.chart, isNear = Math.abs(spot.y - y) < 24;
    const [adds, at] = [virtual, value].map((amount) => money(amount, unit, { maximumSignificantDigits: this.isListed ? 4 : 3 }));
    const text = `${adds} at ${at}`;
    return { value, ...(isNear && { key: line.key, lines: [text, line.name], x: spot.x, y: spot.y }) };
  }

  markValue(marks, amount) {
    for (const { line, x, y } of this.spotsAt(amount)) {
      const isShown = !isRaw(line) && (!this.chart.isFaint(line) || line.key === board.pointed.key);
      if (isShown && Math.abs(x - this.x(amount)) < 8) add(marks, "circle", { class: "point", cx: x, cy: y, r: 4.5, fill: line.colour });
    }
  }
}
