// One chart, and how it shares the pointer with the others.
// The charts are in two components, so what they share is kept on the window:
// `pointed` is the value and the prior under the pointer, `zones` the rule's stretches of bids,
// and `answered` the id of the last drag that the outcome reflects.
const board = (window.robauctionBoard ??= { pointed: {}, zones: [], answered: null });

function announce(name, news) {
  if (JSON.stringify(board[name]) === JSON.stringify(news)) return;
  board[name] = news;
  dispatchEvent(new Event(`robauction-${name}`));
}

function follow(name, element, react) {
  const listener = () => (element.isConnected ? react() : removeEventListener(`robauction-${name}`, listener));
  addEventListener(`robauction-${name}`, listener);
}

// A subclass has paint(width, height), find(x, y, event) and markValue(amount).
// What `find` returns may have a `value` and a `key` to point at, and `lines` to show at `x` and `y`.
class Chart {
  constructor(figure) {
    this.figure = figure;
    for (const name of ["plot", "drawing", "readout"]) this[name] = figure.querySelector(`.${name}`);
    this.plot.onpointermove = this.plot.onpointerdown = (event) => this.hover(event);
    // A finger has no hover, so what it tapped stays shown until the page scrolls.
    this.plot.onpointerleave = (event) => event.pointerType === "touch" || this.pointAt(null);
    this.plot.onpointercancel = () => this.pointAt(null);
    new ResizeObserver(() => this.draw()).observe(this.plot);
    document.fonts.ready.then(() => this.draw());
    follow("pointed", figure, () => this.mark());
  }

  show(data, pinned, unit) {
    Object.assign(this, { data, pinned, unit });
    this.figure.querySelector(".heading b").textContent = this.figure.dataset.title = data.title;
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!this.data || !width) return;
    this.drawing.replaceChildren();
    this.paint(width, height);
    this.marks = add(this.drawing, "g", { "data-unsaved": "" });
    this.mark();
  }

  // What a saved copy of the chart shows as its legend: [{ name, colour, look }].
  set legendToSave(entries) {
    const pinned = this.pinned ? [{ name: "Faint: the pinned scenario", colour: "#c3c8cf", look: "solid" }] : [];
    this.figure.dataset.legend = JSON.stringify([...entries, ...pinned]);
  }

  mark() {
    if (!this.marks) return;
    const { value, key } = board.pointed, keyed = [...this.drawing.querySelectorAll("[data-key]")];
    const isHere = keyed.some((shape) => shape.dataset.key === key);
    for (const shape of keyed) {
      shape.classList.toggle("dim", isHere && shape.dataset.key !== key);
      shape.classList.toggle("pointed", shape.dataset.key === key);
    }
    this.marks.replaceChildren();
    if (value != null) this.markValue(value);
  }

  place(event) {
    const box = this.plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  hover(event) {
    if (this.marks) this.pointAt(this.find(...this.place(event), event));
  }

  pointAt(found) {
    announce("pointed", { value: found?.value, key: found?.key || undefined });
    this.say(found);
  }

  say(found) {
    const { readout, plot } = this;
    readout.hidden = !found?.lines;
    if (readout.hidden) return;
    readout.replaceChildren();
    found.lines.forEach((line, place) => add(readout, place ? "span" : "b", {}, line));
    readout.style.left = 0; // so that it is measured before it is squeezed against an edge
    const width = readout.offsetWidth, left = clamp(found.x - width / 2, 0, plot.clientWidth - width);
    Object.assign(readout.style, { left: `${left}px`, top: `${found.y - readout.offsetHeight - 16}px` });
  }
}
