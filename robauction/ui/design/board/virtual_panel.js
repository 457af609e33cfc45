// The virtual values, drawn under the priors on the same axis.
const MOST_DOTS = 20;
const OFF_SCALE_GAP = 12; // pixels between two marks

class VirtualPanel {
  constructor(chart, top, floor) {
    const { lines, floor: lowest } = chart.data.virtual;
    const highest = Math.max(0, ...lines.flatMap(({ y }) => y)), pad = 0.05 * (highest - lowest || 1);
    Object.assign(this, { chart, lines, top, floor, lowest: lowest - pad, x: chart.x });
    this.y = scale([this.lowest, highest + pad], [floor, top]);
  }

  paintBackground(width) {
    const { chart: { drawing, unit }, x, y, top, floor } = this, left = x.from - 8;
    add(drawing, "rect", { class: "below-zero", x: left, width: width - left, y: y(0), height: floor - y(0) });
    for (const amount of roundAmounts(y.low, y.high, (floor - top) / 30)) {
      add(drawing, "line", { class: amount ? "grid" : "zero", x1: left, x2: width, y1: y(amount), y2: y(amount) });
      add(drawing, "text", { class: "end", x: left - 4, y: y(amount) + 4 }, tickText(amount, unit));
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
      if (line.look !== "rings") add(inside, "path", { class: "line pinned", d: pathThrough(line.x, line.y, x, near), stroke: line.colour });
    }
    for (const line of lines) this.paintLine(inside, line, near);
    this.paintOffScale(width);
  }

  paintLine(parent, line, y) {
    const { x } = this, isFaint = this.chart.isFaint(line);
    const group = add(parent, "g", { class: isFaint ? "faint" : "", "data-key": line.key || null });
    const hasDots = line.x.length <= MOST_DOTS, isRaw = line.look === "rings";
    if (isRaw && isFaint) return;
    if (!isRaw || !hasDots) {
      const look = isRaw ? { class: "line raw" } : { class: "line", "stroke-dasharray": DASHES[line.look] };
      add(group, "path", { d: pathThrough(line.x, line.y, x, y), stroke: line.colour, ...look });
    }
    if (!hasDots || isFaint) return;
    const look = isRaw ? { class: "ring", stroke: line.colour } : { fill: line.colour };
    line.y.forEach((amount, at) => amount === null || add(group, "circle", { cx: x(line.x[at]), cy: y(amount), r: 3, ...look }));
  }

  paintOffScale(width) {
    const { chart: { drawing, unit }, x, floor } = this, off = [];
    for (const line of this.lines.filter((each) => !this.chart.isFaint(each))) {
      let last = -Infinity;
      line.y.forEach((amount, at) => {
        if (amount === null || amount >= this.lowest) return;
        const middle = x(line.x[at]);
        off.push({ amount, middle });
        if (middle - last < OFF_SCALE_GAP) return;
        add(drawing, "path", { class: "off-scale", d: `M${middle - 4.5} ${floor - 7}h9l-4.5 7z`, fill: line.colour, "data-key": line.key || null });
        last = middle;
      });
    }
    if (!off.length) return;
    const words = `▼ off the scale, down to ${money(least(off, (each) => each.amount).amount, unit, { maximumSignificantDigits: 3 })}`;
    const room = textWidth(words) + 10, rightIsFree = off.every(({ middle }) => middle < width - room);
    const leftIsFree = off.every(({ middle }) => middle > x.from + room);
    const place = rightIsFree || !leftIsFree ? { class: "end halo", x: width - 3 } : { class: "halo", x: x.from - 3 };
    add(drawing, "text", { ...place, y: floor - (rightIsFree || leftIsFree ? 4 : 12) }, words);
  }

  spot(line, at) {
    return { line, at, x: this.x(line.x[at]), y: Math.min(this.y(line.y[at]), this.floor - 3) };
  }

  // Each line's point nearest to an amount.
  spotsAt(amount) {
    return this.lines.flatMap((line) => {
      const at = least([...line.x.keys()], (each) => Math.abs(line.x[each] - amount));
      return at === undefined || line.y[at] === null ? [] : [this.spot(line, at)];
    });
  }

  find(x, y) {
    const spot = least(this.spotsAt(this.x.amountAt(x)), (each) => Math.hypot(each.x - x, each.y - y));
    if (!spot) return null;
    const { line, at } = spot, { unit } = this.chart, isNear = Math.abs(spot.y - y) < 24;
    const text = `${money(line.y[at], unit)} at ${money(line.x[at], unit)}`;
    return { value: line.x[at], ...(isNear && { key: line.key, lines: [text, line.name], x: spot.x, y: spot.y }) };
  }

  markValue(marks, amount) {
    for (const { line, x, y } of this.spotsAt(amount)) {
      const isShown = line.look !== "rings" && (!this.chart.isFaint(line) || line.key === board.pointed.key);
      if (isShown && Math.abs(x - this.x(amount)) < 8) add(marks, "circle", { class: "point", cx: x, cy: y, r: 4.5, fill: line.colour });
    }
  }
}
