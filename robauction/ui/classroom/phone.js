// The student's screen. The server sends a view, as robauction/classroom/phone.py builds it; all text is set as text.
// The fields are never rebuilt, so a new view cannot disturb what is being typed. `Timer` comes from timer.js.

const RETRY = 2000; // milliseconds between repeats of an unanswered request
const ROUTINE = ["look", "watch"]; // requests that the student did not make

// A browser may refuse storage. The seat then lasts as long as the page.
const fallback = {};
function kept(name, value, storage = "localStorage") {
  if (value !== undefined) fallback[name] = value;
  try {
    if (value !== undefined) window[storage].setItem(`robauction.${name}`, value);
    return window[storage].getItem(`robauction.${name}`) ?? "";
  } catch {
    return fallback[name] ?? "";
  }
}

// A bid or tap without an answer is kept for this tab, so that it survives a reload or a restart of the server.
const unanswered = (request) => JSON.parse(kept("unanswered", JSON.stringify(request), "sessionStorage") || "null");

const randomText = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

class Phone {
  constructor(root, first) {
    this.root = root;
    this.token = kept("token") || kept("token", randomText(16));
    this.code = first.code; // not the room last visited, since the student may have come for another class
    this.timer = new Timer();
    this.view = {};
    this.pending = unanswered()?.code === this.code ? unanswered() : null;
    this.part("code").value = first.code;
    this.sent = performance.now();
    this.listeners = new AbortController();
    const on = (target, event, handle) => target.addEventListener(event, handle, { signal: this.listeners.signal });
    on(this.part("join"), "submit", (event) => this.join(event));
    on(this.part("bid"), "submit", (event) => this.bid(event));
    on(this.part("amount"), "input", () => {
      kept("draft", `${this.shown} ${this.part("amount").value}`);
      this.error = "";
      this.drawStatus();
    });
    on(this.part("other"), "input", () => this.drawOtherBid());
    // A click comes only when the finger lifts, and by then the price may have moved. The keyboard still clicks.
    on(this.part("tap"), "pointerdown", (event) => event.button === 0 && this.tap());
    on(this.part("tap"), "click", (event) => event.detail === 0 && this.tap());
    on(this.part("leave"), "click", () => confirm(`Leave room ${this.code}? Your seat there is kept.`) && this.enter(""));
    on(this.part("notice").lastElementChild, "click", () => this.enter(""));
    on(this.part("back"), "click", () => this.enter(kept("code")));
    // Another tab of this browser holds the same seat, and has just changed its bid.
    on(window, "storage", (event) => event.key === "robauction.acted" && this.check());
    on(document, "visibilitychange", () => document.hidden || this.check());
    on(window, "online", () => this.check());
    this.watcher = new MutationObserver(() => this.followConnection(first.framed));
    this.watcher.observe(document.body, { subtree: true, attributeFilter: ["inert", "data-test-connection-state"] });
    this.ticker = setInterval(() => this.tick(), 50);
  }

  stop() {
    clearInterval(this.ticker);
    this.listeners.abort();
    this.watcher.disconnect();
  }

  followConnection(framed) {
    // When the connection drops, Streamlit locks the page behind a dialog. Here that is hidden, and typing goes on.
    if (!framed) document.querySelector("#root[inert]")?.removeAttribute("inert");
    const wasCut = this.cut;
    const state = document.querySelector("[data-test-connection-state]")?.dataset.testConnectionState;
    this.cut = state !== undefined && state !== "CONNECTED";
    if (wasCut && !this.cut) this.check(); // whatever was pushed meanwhile is lost
  }

  part(id) {
    return this.root.querySelector(`#${id}`);
  }

  ask(action, details = {}) {
    if (!this.pending) this.waitingSince = performance.now();
    this.pending = { id: randomText(6), action, token: this.token, code: this.code, ...details };
    unanswered(this.isSending ? this.pending : null);
    this.repeat();
  }

  repeat() {
    this.sent = performance.now();
    this.send("request", { ...this.pending, sent: this.sent });
  }

  get isSending() {
    return Boolean(this.pending) && !ROUTINE.includes(this.pending.action);
  }

  get isOnTheClock() {
    return this.view.screen === "clock" && this.view.stoppedAt === null && this.pending?.action !== "tap";
  }

  check() {
    if (this.isSending) this.repeat();
    else if (this.isOnTheClock && !document.hidden) this.ask("watch", { round: this.view.round, step: this.step });
    else this.ask("look");
  }

  tick() {
    const now = performance.now();
    const { screen, poll, timing } = this.view;
    if (screen === "bid") this.drawTimer();
    if (screen === "clock") this.drawClock();
    const isOverdue = screen === "bid" && timing && !this.timer.isPaused && this.timer.secondsLeft < 0;
    const interval = this.pending || isOverdue ? RETRY : 1000 * poll;
    if (now - this.sent > interval && (this.isSending || !document.hidden)) this.check();
    this.part("offline").hidden = !(this.cut || (this.pending && now - this.waitingSince > 2 * RETRY));
  }

  join(event) {
    event.preventDefault();
    const [code, name] = [this.part("code"), this.part("name")];
    if (!code.value.trim()) return code.focus();
    if (!name.value.trim() && this.root.activeElement === code) return name.focus();
    this.code = code.value;
    this.ask("join", { typed: name.value });
    this.drawStatus();
  }

  bid(event) {
    event.preventDefault();
    this.ask("bid", { round: this.view.round, typed: this.part("amount").value });
    this.drawStatus();
  }

  // `this.step` is the price on the screen, so the tap carries the price that the student saw, however late it arrives.
  tap() {
    if (this.part("tap").disabled) return;
    this.ask("tap", { round: this.view.round, step: this.step });
    this.drawClock();
    this.drawStatus();
  }

  enter(code) {
    this.code = this.part("code").value = code;
    history.replaceState(history.state, "", location.pathname);
    this.ask("look");
  }

  receive(view) {
    if (view.stamp === this.stamp) return; // drawn again for another reason, such as the theme
    this.stamp = view.stamp;
    // A new session, as after a restart of the server, has to be told whose phone this is.
    if (view.screen === "hello") return this.check();
    const answered = this.pending && view.reply?.id === this.pending.id ? this.pending : null;
    if (answered) this.pending = unanswered(null);
    if (view.stoppedAt !== this.view.stoppedAt) this.error = "";
    this.view = view;
    this.waitingSince = performance.now();
    this.timer.set(view.timing);
    this.draw(view);
    if (answered && !ROUTINE.includes(answered.action)) {
      this.error = view.reply.error || this.lateTapWarning(answered);
      if (!this.error) this.root.activeElement?.blur(); // which puts the keypad away
      kept("acted", answered.id);
    }
    this.drawStatus();
  }

  lateTapWarning({ action, step }) {
    const { face, bid } = this.view;
    if (action !== "tap" || !face || !bid || bid === face.prices[step]) return "";
    return `Your tap took too long to arrive, so it counts at ${bid} and not at ${face.prices[step]}.`;
  }

  draw(view) {
    const showing = `${view.screen}:${view.screen === "join" ? "" : view.code}:${view.round}`;
    const isNew = showing !== this.shown;
    const wasSeated = Boolean(this.part("nickname").textContent);
    this.shown = showing;
    this.root.querySelector(".phone").classList.toggle("framed", view.framed);
    for (const screen of this.root.querySelectorAll(".screen")) screen.hidden = screen.id !== view.screen;
    for (const slot of this.part(view.screen).querySelectorAll("[data-text]")) {
      slot.textContent = view[slot.dataset.text] ?? "";
    }
    this.part("nickname").textContent = view.nickname ?? "";
    this.part("total").textContent = view.total ?? "";
    Object.assign(this.part("leave"), { textContent: view.code, hidden: view.screen === "join" || view.framed });
    this.part("notice").hidden = !view.notice || view.framed;
    this.part("notice").firstElementChild.textContent = view.notice ?? "";
    const earlier = kept("code");
    Object.assign(this.part("back"), { textContent: `Go back to room ${earlier}`, hidden: !earlier || Boolean(this.code) });
    if (view.screen === "clock") this.drawClock();
    if (view.screen === "bid") this.part("send").textContent = view.bid ? "Change" : "Bid";
    if (!isNew) return;
    this.error = view.screen === "join" && wasSeated && this.code ? (view.lost ?? "This phone no longer has your seat. Join again, or ask the teacher.") : "";
    if (view.nickname && !view.framed) this.remember(view.code);
    this.keepAwake(view.screen === "clock");
    if (view.screen === "bid") this.drawBidding(view);
    if (view.screen === "result") this.drawResult(view);
  }

  // Browsers offer this only over https, and may refuse it.
  keepAwake(wanted) {
    this.awake?.then((lock) => lock?.release());
    this.awake = wanted ? navigator.wakeLock?.request("screen").catch(() => null) : null;
  }

  remember(code) {
    this.code = kept("code", code);
    if (new URLSearchParams(location.search).get("code") !== code) history.replaceState(history.state, "", `?code=${code}`);
  }

  drawTimer() {
    const { timer } = this;
    const face = this.part("timer");
    face.hidden = !timer.timing;
    if (face.hidden) return;
    setText(face, timer.isPaused ? "Paused" : timer.minutesAndSeconds);
    face.classList.toggle("late", !timer.isPaused && timer.secondsLeft <= 10);
  }

  drawClock() {
    const { face, action, stoppedAt } = this.view;
    const isRunning = this.isOnTheClock;
    this.step = isRunning ? this.timer.step(face) : (stoppedAt ?? this.pending.step);
    const price = face.prices[this.step] ?? face.prices.at(-1);
    const canTap = isRunning && !this.timer.note && this.step < face.prices.length;
    setText(this.part("price"), price);
    setText(this.part("dial-note"), (isRunning && this.timer.note) || "Price");
    setText(this.part("tap"), canTap ? `${action} at ${price}` : action);
    this.part("tap").disabled = !canTap;
  }

  drawBidding(view) {
    const draft = kept("draft");
    this.part("amount").value = draft.startsWith(`${this.shown} `) ? draft.slice(this.shown.length + 1) : "";
    [this.part("prefix").textContent, this.part("suffix").textContent] = view.affixes;
    this.part("bid").classList.toggle("wordy", Boolean(view.example));
    Object.assign(this.part("details"), { hidden: !view.example, open: false });
    const bars = view.bars.map((height) => {
      const bar = element("i");
      bar.style.height = `${100 * height}%`;
      return bar;
    });
    this.part("bars").replaceChildren(...bars);
    this.part("bars").style.setProperty("--at", `${100 * view.at}%`);
  }

  drawResult(view) {
    this.part("outcome").className = `card ${view.mood}`;
    const rows = view.group.map(({ cells, won, own }) => {
      const row = element("tr", `${won ? "won" : ""} ${own ? "own" : ""}`);
      row.append(...cells.map((cell) => element("td", "", cell)));
      return row;
    });
    this.part("group").replaceChildren(...rows);
    this.part("hindsight").hidden = !view.earnings;
    if (view.earnings) this.drawHindsight(view);
  }

  drawHindsight(view) {
    const low = Math.min(0, ...view.earnings);
    const high = Math.max(0, ...view.earnings);
    const bars = view.earnings.map((earning) => {
      const bar = element("i", earning > 0 ? "gain" : earning < 0 ? "loss" : "");
      bar.style.setProperty("--top", `${(100 * (high - Math.max(earning, 0))) / (high - low || 1)}%`);
      bar.style.setProperty("--bottom", `${(100 * (Math.min(earning, 0) - low)) / (high - low || 1)}%`);
      return bar;
    });
    this.part("earnings").replaceChildren(...bars);
    Object.assign(this.part("other"), { max: bars.length - 1, value: view.start });
    this.drawOtherBid();
  }

  drawOtherBid() {
    const chosen = this.part("other").valueAsNumber;
    [...this.part("earnings").children].forEach((bar, place) => bar.classList.toggle("chosen", place === chosen));
    this.part("instead").textContent = this.view.others[chosen];
    this.part("other").setAttribute("aria-valuetext", this.view.others[chosen]);
  }

  get status() {
    const { screen, bid, news } = this.view;
    if (this.isSending) return [this.pending.action === "tap" ? "Sending the price that you saw…" : "Sending…", ""];
    if (this.error) return [this.error, "bad"];
    if (screen === "bid" && bid) return [`✓ Your bid of ${bid} is in. You can change it until the round closes.`, "good"];
    return [news ?? "", ""];
  }

  drawStatus() {
    const [text, mood] = this.status;
    for (const status of this.root.querySelectorAll(".status")) {
      const shown = status.parentElement.hidden ? "" : text;
      if (status.textContent !== shown) Object.assign(status, { textContent: shown, className: `status ${mood}` });
    }
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const phone = (parentElement.phone ??= new Phone(parentElement, data));
  phone.send = setTriggerValue;
  phone.receive(data);
  return () => {
    phone.stop();
    delete parentElement.phone;
  };
}
