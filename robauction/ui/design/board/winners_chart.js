// The heatmap of who wins: labelled areas for a rule, or cells for a table.
const FULL = 0.5; // the opacity of a certain win, which leaves text readable in both themes
const LINE_HEIGHT = 14;
const SMALL_TYPE = 10; // pixels, for a label in a thin strip
const MOST_NUMBERED = 16; // past this many columns, cells have neither gaps nor numbers
const CERTAIN = 0.995;

function isInside([x, y], corners) {
  let inside = false;
  corners.forEach(([x1, y1], at) => {
    const [x2, y2] = corners.at(at - 1);
    if (y1 > y !== y2 > y && x < x1 + ((x2 - x1) * (y - y1)) / (y2 - y1)) inside = !inside;
  });
  return inside;
}

// The distance from a point to the nearest side of a polygon.
function clearance([x, y], corners) {
  const distances = corners.map(([x1, y1], at) => {
    const [dx, dy] = [corners.at(at - 1)[0] - x1, corners.at(at - 1)[1] - y1];
    const along = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    return Math.hypot(x - x1 - along * dx, y - y1 - along * dy);
  });
  return Math.min(...distances);
}

// The direction of a polygon's longest side, as an angle at which text reads from left to right or upwards.
function slantOf(corners) {
  const sides = corners.map(([x, y], at) => [corners.at(at - 1)[0] - x, corners.at(at - 1)[1] - y]);
  const [dx, dy] = least(sides, (side) => -Math.hypot(...side));
  return dx ? Math.atan(dy / dx) : -Math.PI / 2;
}

// The largest square of cells that pass a test, as the positions of its first cell and of the cell after its last.
function largestSquare(across, up, passes) {
  const sides = Array.from({ length: across + 1 }, () => Array(up + 1).fill(0));
  let best = null;
  for (let i = 1; i <= across; i++) {
    for (let j = 1; j <= up; j++) {
      const side = (sides[i][j] = passes(i - 1, j - 1) ? 1 + Math.min(sides[i - 1][j], sides[i][j - 1], sides[i - 1][j - 1]) : 0);
      if (side > (best?.side ?? 0)) best = { side, first: [i - side, j - side], after: [i, j] };
    }
  }
  return best;
}

class WinnersChart extends Chart {
  paint(width, height) {
    const { data, drawing, unit } = this, { areas, cells } = data;
    const left = data.y_title ? 22 + Math.max(...data.y_range.map((end) => textWidth(tickText(+end.toPrecision(3), unit, { low: 0, high: data.y_range[1] }))), 24) + 4 : 14;
    const x = (this.x = scale(data.x_range, [left, width - 18])), y = (this.y = scale(data.y_range, [height - 36, 18]));
    if (cells) this.paintCells(cells);
    for (const { corners, colour, strength } of areas) {
      add(drawing, "polygon", { class: "area", points: this.pixels(corners).join(" "), fill: colour, "fill-opacity": FULL * strength });
    }
    this.paintPinned();
    this.paintThresholds();
    for (const { corners, label } of areas) this.label(this.pixels(corners), label);
    if (cells) this.labelCells(cells);

    // A rule's own amounts are marked before the round ones.
    const own = (axis, { low, high }) => areas.flatMap(({ corners }) => corners.map((each) => each[axis])).filter((each) => each > low && each < high);
    writeTicksAcross(drawing, x, y.from + 15, unit, { first: own(0, x), listed: data.listed });
    add(drawing, "text", { class: "middle", x: (x.from + x.to) / 2, y: height - 4 }, withCode(data.x_title, unit));
    this.legendToSave = cells?.layers.length > 1 ? cells.layers.map(({ label, colour }) => ({ name: label, colour, look: "area" })) : [];
    drawing.setAttribute("aria-label", [`${data.title}.`, ...areas.map(({ story }) => story)].join(" "));
    if (!data.y_title) return;
    for (const amount of ticksAlong(y, () => 12, { first: own(1, y), listed: data.listed })) {
      add(drawing, "text", { class: "end", x: left - 4, y: y(amount) + 4 }, tickText(amount, unit, y));
    }
    add(drawing, "text", { class: "middle", transform: `translate(10 ${(y.from + y.to) / 2}) rotate(-90)` }, data.y_title);
  }

  pixels(corners) {
    const { x, y } = this;
    return corners.map(([across, up]) => [x(clamp(across, x.low, x.high)), y(clamp(up, y.low, y.high))]);
  }

  box({ x_edges, y_edges }, [i, j], [afterI, afterJ] = [i + 1, j + 1]) {
    const [left, right, bottom, top] = [x_edges[i], x_edges[afterI], y_edges[j], y_edges[afterJ]];
    return this.pixels([[left, bottom], [right, bottom], [right, top], [left, top]]);
  }

  // All the cells of one shade form one path, so that a large table is still quick to draw.
  paintCells(cells) {
    const { drawing, x, y } = this, across = cells.x_labels.length, up = cells.y_labels.length;
    add(drawing, "rect", { class: "no-cells", x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to });
    for (const { colour, chances } of cells.layers) {
      const paths = new Map();
      for (let i = 0; i < across; i++) {
        const shades = chances[i].map((chance) => Math.ceil(40 * chance - 0.02));
        for (let j = 0, start = 0; j < up; j++) {
          if (shades[j + 1] === shades[j]) continue;
          if (shades[j] > 0) paths.set(shades[j], `${paths.get(shades[j]) ?? ""}M${this.box(cells, [i, start], [i + 1, j + 1]).join("L")}Z`);
          start = j + 1;
        }
      }
      for (const [shade, d] of paths) add(drawing, "path", { class: "cells", d, fill: colour, "fill-opacity": FULL * (0.08 + (0.92 * shade) / 40) });
    }
    if (across > MOST_NUMBERED) return;
    const lines = [...cells.x_edges.map((at) => `M${x(at)} ${y.from}V${y.to}`), ...cells.y_edges.map((at) => `M${x.from} ${y(at)}H${x.to}`)];
    add(drawing, "path", { class: "cell-gaps", d: lines.join("") });
  }

  labelCells(cells) {
    const { layers, x_labels, y_labels } = cells, size = [x_labels.length, y_labels.length];
    const name = (text, passes) => {
      const square = largestSquare(...size, passes);
      if (square) this.label(this.box(cells, square.first, square.after), [text]);
    };
    for (const { label, chances } of layers) name(label, (i, j) => chances[i][j] > CERTAIN);
    name(cells.empty, (i, j) => layers.every(({ chances }) => chances[i][j] < 1 - CERTAIN));
    if (layers.length > 1) return;
    if (size[0] > MOST_NUMBERED) return name("Wins sometimes", (i, j) => Math.abs(layers[0].chances[i][j] - 0.5) < CERTAIN - 0.5);
    layers[0].chances.forEach((row, i) =>
      row.forEach((chance, j) => {
        const [[left, bottom], , [right, top]] = this.box(cells, [i, j]), text = `${Math.round(100 * chance)}%`;
        if (chance > CERTAIN || chance < 1 - CERTAIN || right - left < textWidth(text) + 2 || bottom - top < 12) return;
        add(this.drawing, "text", { class: "middle ink", x: (left + right) / 2, y: (top + bottom) / 2 + 4 }, text);
      }),
    );
  }

  // Writes as much of a label as fits in the polygon, near its middle and clear of the dashed lines if it can.
  label(corners, lines) {
    const [xs, ys] = [0, 1].map((axis) => corners.map((each) => each[axis])), steps = [...Array(15).keys()];
    const along = (ends) => steps.map((step) => Math.min(...ends) + ((Math.max(...ends) - Math.min(...ends)) * (step + 1)) / 16);
    const places = along(xs).flatMap((x) => along(ys).map((y) => [x, y])).filter((each) => isInside(each, corners));
    const room = places.map((each) => clearance(each, corners)), most = Math.max(...room);
    const roomy = places.filter((_, at) => room[at] > 0.85 * most);
    const middle = [0, 1].map((axis) => sum(roomy.map((each) => each[axis])) / roomy.length);
    const whole = lines.join(" "), words = whole.split(" "), half = Math.ceil(words.length / 2);
    const wrapped = [words.slice(0, half).join(" "), words.slice(half).join(" ")];
    const slant = slantOf(corners);
    const ways = [
      { shown: lines }, { shown: [whole] }, { shown: wrapped }, { shown: [whole], angle: slant }, { shown: [whole], angle: slant, type: SMALL_TYPE },
      { shown: lines.slice(0, 1) }, { shown: lines[0].split(" ") }, { shown: lines[0].split(" "), type: SMALL_TYPE },
    ];
    for (const { shown, angle = 0, type = FONT_SIZE } of ways) {
      const lineHeight = type === SMALL_TYPE ? type : LINE_HEIGHT, [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const [long, tall] = [Math.max(...shown.map((line) => textWidth(line, type, 600))) / 2 + 1, (lineHeight * shown.length) / 2 - 1];
      const outline = [-long, 0, long].flatMap((u) => [-tall, tall].map((v) => [u * cos - v * sin, u * sin + v * cos]));
      const [dx, dy] = [0, 1].map((axis) => Math.max(...outline.map((each) => each[axis])));
      const fits = ([x, y]) => outline.every(([right, down]) => isInside([x + right, y + down], corners));
      const crossings = ([x, y]) =>
        this.data.x_thresholds.filter(({ at }) => Math.abs(this.x(at) - x) < dx + 8).length +
        this.data.y_thresholds.filter(({ at }) => Math.abs(this.y(at) - y) < dy + 2).length;
      const best = least(places.filter(fits), (each) => Math.hypot(each[0] - middle[0], each[1] - middle[1]) + 60 * crossings(each));
      if (!best) continue;
      const text = add(this.drawing, "text", { class: "middle ink", transform: `translate(${best}) rotate(${(180 * angle) / Math.PI})` });
      shown.forEach((line, place) => {
        const y = type / 3 + lineHeight * (place - (shown.length - 1) / 2);
        add(text, "tspan", { x: 0, y, class: place && shown === lines ? null : "strong", style: `font-size: ${type}px` }, line);
      });
      return;
    }
  }

  paintThresholds() {
    const { drawing, data, x, y } = this, on = (axis) => ({ at }) => at >= axis.low && at <= axis.high;
    const look = ({ colour, key }) => ({ class: "threshold", stroke: colour, "data-key": key || null });
    const across = data.x_thresholds.filter(on(x)), up = data.y_thresholds.filter(on(y));
    const centres = spreadOut(across.map(({ at }) => x(at)), across.map(({ subscripts }) => 22 * subscripts.length), 0, x.to + 18);
    across.forEach((each, place) => {
      add(drawing, "line", { ...look(each), x1: x(each.at), x2: x(each.at), y1: y.from, y2: y.to - 3 });
      writeThreshold(drawing, each, "", { x: centres[place], y: 9 });
    });
    const heights = spreadOut(up.map(({ at }) => -y(at)), up.map(() => 14), -y.from, 0);
    up.forEach((each, place) => {
      add(drawing, "line", { ...look(each), x1: x.from, x2: x.to + 2, y1: y(each.at), y2: y(each.at) });
      writeThreshold(drawing, { ...each, subscripts: each.subscripts.slice(0, 1) }, "", { x: x.to + 11, y: 3 - heights[place] });
    });
  }

  // The pinned auction is shown by its outlines: of its areas, or of the cells in which a bid wins at least half the time.
  paintPinned() {
    if (!this.pinned) return;
    const { areas, cells } = this.pinned, parts = areas.map(({ corners }) => `M${this.pixels(corners).join("L")}Z`);
    for (const { chances } of cells?.layers ?? []) {
      const wins = (i, j) => chances[i][j] > 0.499;
      chances.forEach((row, i) =>
        row.forEach((_, j) => {
          const [corner, right, , top] = this.box(cells, [i, j]);
          if (i && wins(i, j) !== wins(i - 1, j)) parts.push(`M${corner}L${top}`);
          if (j && wins(i, j) !== wins(i, j - 1)) parts.push(`M${corner}L${right}`);
        }),
      );
    }
    const { drawing, x, y } = this, inner = { x: x.from + 1, y: y.to + 1, width: x.to - x.from - 2, height: y.from - y.to - 2 };
    add(add(drawing, "clipPath", { id: "without-frame" }), "rect", inner);
    add(drawing, "path", { class: "outline pinned", d: parts.join(""), "clip-path": "url(#without-frame)" });
  }

  find(x, y) {
    if (x < this.x.from || x > this.x.to || y > this.y.from || y < this.y.to) return null;
    const { areas, cells, x_title, y_title } = this.data, [value, rival] = [this.x.amountAt(x), this.y.amountAt(y)];
    if (!cells) {
      const area = areas.find(({ corners }) => isInside([value, rival], corners));
      const bids = [value, ...(y_title ? [rival] : [])].map((bid) => money(bid, this.unit, { maximumSignificantDigits: 3 }));
      return { value, x, y, lines: area && [bids.join(" against "), area.story] };
    }
    const cellOf = (edges, amount) => clamp(edges.findLastIndex((edge) => edge <= amount), 0, edges.length - 2);
    const [i, j] = [cellOf(cells.x_edges, value), cellOf(cells.y_edges, rival)];
    const bids = y_title ? `${cells.x_labels[i]} against ${cells.y_labels[j]}` : `${x_title}: ${cells.x_labels[i]}`;
    return { value, x, y, lines: [bids, ...cells.layers.map(({ label, chances }) => `${label} ${percent(chances[i][j])} of the time`)] };
  }

  markValue(amount) {
    const { x, y } = this;
    if (amount >= x.low && amount <= x.high) add(this.marks, "line", { class: "pointer", x1: x(amount), x2: x(amount), y1: y.from, y2: y.to });
  }
}
