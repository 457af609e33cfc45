// Moving the points of the upper chart by mouse, finger or keyboard, and telling the server.
const MOST_SINGLE_POINTS = 40; // past this many values, a point takes its neighbours along
const LEAST_GAP = 60; // milliseconds between two edits that are sent
const LONGEST_WAIT = 700; // milliseconds for which an edit waits for the answer to the one before
const PATIENCE = 3000; // milliseconds for which an unanswered edit outranks what the server sends

// `row` with the point `at` moved to `wanted`. Neighbours within `width` follow, and the rest make room in proportion.
function moved(row, at, wanted, width) {
  const pull = row.map((_, i) => (Math.abs(i - at) > width ? 0 : Math.cos((Math.PI / 2) * (i - at) / (width + 1)) ** 2));
  const near = row.map((share, i) => (pull[i] ? Math.max(share + pull[i] * (wanted - row[at]), 0) : 0));
  const far = row.map((share, i) => (pull[i] ? 0 : share));
  const taken = sum(near), left = sum(far), places = pull.filter((each) => !each).length;
  if (taken >= 1 || !places) return taken ? near.map((share) => share / taken) : row;
  return near.map((share, i) => (pull[i] ? share : (1 - taken) * (left > 1e-9 ? far[i] / left : 1 / places)));
}

const snapped = (amount, step) => +(Math.round(amount / step) * step).toPrecision(12);

// Sends each edit as soon as the one before has been answered. Edits that share a gesture are one step for Undo.
class Sender {
  sent = { id: null, time: -PATIENCE };

  constructor(element) {
    follow("answered", element, () => this.timer && this.schedule());
  }

  offer(move, { held, now }) {
    this.unsent = { ...move, held };
    if (now) this.schedule();
  }

  schedule() {
    const pause = board.answered === this.sent.id ? LEAST_GAP : LONGEST_WAIT;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), this.sent.time + pause - performance.now());
  }

  flush() {
    clearTimeout(this.timer);
    this.timer = null;
    if (!this.unsent) return;
    this.sent = { move: this.unsent, id: Math.random().toString(36).slice(2), time: performance.now() };
    this.gesture ??= this.sent.id;
    this.send("moved", { ...this.unsent, id: this.sent.id, gesture: this.gesture });
    this.unsent = null;
  }

  // The server puts off its slow work during a drag, so it must be told that the drag has ended. We tell it only
  // once the last move is answered, so that the charts do not wait for that work.
  finish() {
    const wasHeld = (this.unsent ?? this.sent.move)?.held;
    this.flush();
    this.gesture = null;
    if (wasHeld) this.offer({ ended: true }, { held: false, now: true });
  }

  isAheadOf(answered) {
    return Boolean(this.unsent) || (answered !== this.sent.id && performance.now() - this.sent.time < PATIENCE);
  }
}

// Both kinds of grip below have the same methods. A spot is one thing that can be dragged: { row, at }.
// The priors' probabilities. A point moves up and down, and the others in its row make room.
class WeightGrips {
  constructor({ weights, points }) {
    Object.assign(this, { weights, points, rows: weights.map(({ y }) => [...y]) });
    this.xs = points.map(({ low, high }) => (low + high) / 2);
    this.width = points.length > MOST_SINGLE_POINTS ? Math.round(points.length / 14) : 0;
  }

  get identity() {
    return JSON.stringify([this.points, this.weights.map(({ name }) => name)]);
  }

  position({ row, at }) {
    return [this.xs[at], this.rows[row][at]];
  }

  describe({ row, at }) {
    const { name, colour, key } = this.weights[row], share = this.rows[row][at], { label } = this.points[at];
    return { name, colour, key, share, title: `${name}: chance ${label}`, text: `${percent(share)} ${label}` };
  }

  keyStep() {
    return [0, this.width ? roundStep(0.1 / (this.points.length - 1)) : 0.01];
  }

  // `before` is these grips as they were when the drag began. Returns the edit, or null if nothing changed.
  moveTo({ row, at }, before, [, share], leastStep) {
    const wanted = leastStep ? snapped(share, leastStep) : share;
    const next = moved(before.rows[row], at, clamp(wanted, 0, 1), this.width);
    if (next.every((each, i) => Math.abs(each - this.rows[row][i]) < 1e-12)) return null;
    this.rows[row] = next;
    return { prior: this.weights[row].key, group: this.weights[row].group, probabilities: next };
  }
}

// Free-standing handles, such as facts. They form one row.
class HandleGrips {
  constructor({ handles, x_range }, unit) {
    Object.assign(this, { handles, range: x_range, unit, xs: handles.map(({ x }) => x), rows: [handles.map(({ y }) => y)] });
  }

  get identity() {
    return JSON.stringify(this.handles.map(({ id }) => id));
  }

  position({ at }) {
    return [this.xs[at], this.rows[0][at]];
  }

  describe({ at }) {
    const { label, x, y, y_step } = this.handles[at], [amount, share] = this.position({ at });
    const text = y_step ? `${percent(share)} at ${money(amount, this.unit)}` : money(amount, this.unit);
    return { name: x === amount && y === share ? label : "", colour: "var(--st-text-color)", share, title: label, text };
  }

  keyStep({ at }) {
    return [this.handles[at].x_step, this.handles[at].y_step];
  }

  moveTo({ at }, before, [amount, share]) {
    const { id, x_step, y_step } = this.handles[at], [oldX, oldY] = this.position({ at });
    const x = x_step ? clamp(snapped(amount, x_step), ...this.range) : oldX;
    const y = y_step ? clamp(snapped(share, y_step), 0, 1) : oldY;
    if (x === oldX && y === oldY) return null;
    [this.xs[at], this.rows[0][at]] = [x, y];
    return { handle: id, x, y };
  }
}
