// The revenue under each prior, as horizontal bars with the guarantee running through them.
const ROOMY = 36; // pixels a row needs to have its name above its bar
const WITH_NOTE = 60; // and to have a note below it
const LEGIBLE = 10; // and to have any text at all

class RevenueChart extends Chart {
  paint(width, height) {
    const { drawing, unit, data: { bars, guarantee, guarantee_label, ideal_label } } = this;
    const top = guarantee === null ? 6 : 22, floor = height - (ideal_label ? 36 : 20);
    const pitch = Math.min((floor - top) / bars.length, 140), isRoomy = pitch >= ROOMY;
    const size = isRoomy ? 13.5 : clamp(pitch - 1, 10, FONT_SIZE);
    const changes = bars.map((bar) => this.change(bar));
    const figureRoom = Math.max(...bars.map(({ label }, at) => textWidth(`${label} ${changes[at]}`, size, 600))) + 6;
    const nameRoom = Math.min(Math.max(...bars.map(({ name }) => textWidth(name, size, 600))) + 6, 0.36 * width);
    const amounts = [0, guarantee ?? 0, ...bars.flatMap((bar) => [bar.amount, bar.ideal ?? 0, this.pinnedAmount(bar) ?? 0])];
    const ends = [Math.min(...amounts), Math.max(...amounts) * (isRoomy ? 1.04 : 1.02) || 1];
    const x = (this.x = scale(ends, isRoomy ? [8, width - 14] : [nameRoom, width - figureRoom]));
    const first = top + (floor - top - pitch * bars.length) / 2;
    this.rows = { first, pitch };

    add(drawing, "line", { class: "zero", x1: x.from, x2: x.to, y1: floor, y2: floor });
    writeTicksAcross(drawing, x, floor + 15, unit);
    if (guarantee !== null) {
      add(drawing, "line", { class: "guarantee", x1: x(guarantee), x2: x(guarantee), y1: 16, y2: floor });
      const half = textWidth(guarantee_label, 13, 600) / 2;
      add(drawing, "text", { class: "middle guarantee-name", x: clamp(x(guarantee), half, width - half), y: 11 }, guarantee_label);
    }
    bars.forEach((bar, at) => {
      const row = add(drawing, "g", { "data-key": bar.key || bar.name }), middle = first + (at + 0.5) * pitch;
      const thickness = isRoomy ? clamp(pitch >= WITH_NOTE ? Math.min(pitch - 48, 0.3 * pitch) : pitch - 24, 12, 40) : Math.max(0.68 * pitch, 1);
      const y = middle - thickness / 2 + (isRoomy && pitch < WITH_NOTE ? 7 : 0);
      this.paintBar(row, bar, y, thickness);
      if (pitch < LEGIBLE && (!bar.tag || bars.findIndex(({ tag }) => tag) !== at)) return;
      const baseline = isRoomy ? y - 6 : middle + size / 3, type = { y: baseline, style: `font-size: ${size}px` };
      // Above a bar, the figure stands at the bar's own end, unless the name is in the way.
      const afterName = x.from + textWidth(`${bar.name} · ${bar.tag}`, size, 600) + figureRoom;
      const figure = add(row, "text", { class: "end ink halo", x: isRoomy ? Math.min(Math.max(x(bar.amount) - 5, afterName), x.to) : width - 1, ...type });
      add(figure, "tspan", { class: isRoomy || bar.tag ? "strong" : "" }, bar.label);
      if (changes[at]) add(figure, "tspan", { class: "quiet", dx: 4 }, changes[at]);
      if (!isRoomy) return add(row, "text", { class: bar.tag ? "end ink strong" : "end", x: nameRoom - 5, ...type }, cutToFit(bar.name, nameRoom - 5, size, 600));
      const name = add(row, "text", { class: "ink halo", x: x.from, ...type }), tag = bar.tag && `· ${bar.tag}`;
      add(name, "tspan", {}, cutToFit(bar.name, width - 26 - figureRoom - textWidth(tag, size, 600), size));
      if (tag) add(name, "tspan", { class: "tag", dx: 4 }, tag);
      if (pitch >= WITH_NOTE) add(row, "text", { class: "halo", x: x.from, y: y + thickness + 15 }, cutToFit(bar.note, width - 10));
    });
    if (ideal_label) {
      const start = (width - textWidth(ideal_label) - 22) / 2;
      add(drawing, "rect", { class: "ideal key", x: start, y: height - 13, width: 16, height: 9, rx: 2 });
      add(drawing, "text", { x: start + 22, y: height - 4 }, ideal_label);
    }
    this.legendToSave = [];
    drawing.setAttribute("aria-label", `${this.data.title}. ${bars.map(({ name, label }) => `${name}: ${label}.`).join(" ")}`);
  }

  paintBar(row, bar, y, height) {
    const { x } = this, span = (amount) => ({ x: Math.min(x(0), x(amount)), width: Math.abs(x(amount) - x(0)), y, height, rx: Math.min(3, height / 4) });
    if (bar.ideal !== null) add(row, "rect", { class: "ideal", stroke: bar.colour, fill: bar.colour, ...span(bar.ideal) });
    const isMinor = !bar.tag && this.data.bars.length > 4 && this.data.bars.some(({ tag }) => tag);
    add(row, "rect", { class: "bar", fill: bar.colour, "fill-opacity": isMinor ? 0.55 : 1, ...span(bar.amount) });
    const before = this.pinnedAmount(bar);
    if (before !== undefined) add(row, "line", { class: "outline pinned", x1: x(before), x2: x(before), y1: y - 3, y2: y + height + 3 });
  }

  pinnedAmount({ name }) {
    return this.pinned?.bars.find((bar) => bar.name === name)?.amount;
  }

  // The difference is taken after rounding, so that it agrees with the figures as they are written.
  change(bar) {
    const before = this.pinnedAmount(bar), { decimals } = this.data;
    if (before === undefined) return "";
    const steps = Math.round(bar.amount * 10 ** decimals) - Math.round(before * 10 ** decimals), shown = Math.max(decimals, 0);
    const amount = money(steps / 10 ** decimals, [this.unit[0], ""], { minimumFractionDigits: shown, maximumFractionDigits: shown });
    return steps ? `(${steps > 0 ? "+" : ""}${amount})` : "";
  }

  find(x, y) {
    const { first, pitch } = this.rows, at = Math.floor((y - first) / pitch), bar = this.data.bars[at];
    return bar ? { key: bar.key || bar.name, lines: [bar.name, bar.story], x, y: first + at * pitch + 14 } : null;
  }

  markValue() {}
}
