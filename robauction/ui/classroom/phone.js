// The student's screen. The server sends a view, as robauction/classroom/phone.py builds it; all text is set as text.
// The fields are never rebuilt, so nothing that arrives can disturb what is being typed.

const RETRY = 2500; // milliseconds between repeats of an unanswered request
const CHECK = 30000; // the server pushes changes, so this only catches a push that was lost

// A browser may refuse storage. The seat then lasts as long as the page.
const fallback = {};
function kept(name, value) {
  if (value !== undefined) fallback[name] = value;
  try {
    if (value !== undefined) localStorage.setItem(`robauction.${name}`, value);
    return localStorage.getItem(`robauction.${name}`) ?? "";
  } catch {
    return fallback[name] ?? "";
  }
}

const randomText = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

class Phone {
  constructor(root, first) {
    this.root = root;
    this.token = kept("token") || kept("token", randomText(16));
    this.code = first.code || kept("code");
    this.part("code").value = first.code;
    this.heard = Date.now();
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
    on(this.part("leave"), "click", () => this.leave());
    on(document, "visibilitychange", () => document.hidden || this.check());
    on(window, "online", () => this.check());
    this.watcher = new MutationObserver(() => this.followConnection(first.framed));
    this.watcher.observe(document.body, { subtree: true, attributeFilter: ["inert", "data-test-connection-state"] });
    this.ticker = setInterval(() => this.tick(), 250);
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
    this.pending = { id: randomText(6), action, token: this.token, code: this.code, ...details };
    this.asked = Date.now();
    this.repeat();
  }

  repeat() {
    this.sent = Date.now();
    this.send("request", { ...this.pending, sent: this.sent });
  }

  check() {
    if (this.pending) this.repeat();
    else this.ask("look");
  }

  tick() {
    const now = Date.now();
    if (this.pending ? now - this.sent > RETRY : now - this.heard > CHECK && !document.hidden) this.check();
    this.part("offline").hidden = !(this.cut || (this.pending && now - this.asked > 2 * RETRY));
    const clock = this.part("clock");
    clock.hidden = !this.ends;
    if (!this.ends) return;
    const left = Math.max(0, Math.ceil((this.ends - now) / 1000));
    clock.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    clock.classList.toggle("late", left <= 10);
    if (now - Math.max(this.ends, this.heard) > RETRY && !this.pending) this.check();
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

  leave() {
    if (!confirm(`Leave room ${this.code}? Its code brings you back to this seat.`)) return;
    this.code = this.part("code").value = kept("code", "");
    history.replaceState(history.state, "", location.pathname);
    this.ask("look");
  }

  receive(view) {
    if (view.stamp === this.view?.stamp) return; // drawn again for another reason, such as the theme
    this.view = view;
    this.heard = Date.now();
    const answered = this.pending && view.reply?.id === this.pending.id ? this.pending : null;
    if (answered) this.pending = null;
    // A new session, as after a restart of the server, has to be told whose phone this is.
    if (view.screen === "hello") return this.check();
    this.draw(view);
    if (answered && answered.action !== "look") {
      this.error = view.reply.error;
      if (!this.error) this.root.activeElement?.blur(); // which puts the keypad away
    }
    this.drawStatus();
  }

  draw(view) {
    const showing = `${view.screen}:${view.screen === "join" ? "" : view.code}:${view.round}`;
    const isNew = showing !== this.shown;
    const wasSeated = this.shown && !this.shown.startsWith("join");
    this.shown = showing;
    this.root.querySelector(".phone").classList.toggle("framed", view.framed);
    for (const screen of this.root.querySelectorAll(".screen")) screen.hidden = screen.id !== view.screen;
    for (const slot of this.part(view.screen).querySelectorAll("[data-text]")) {
      slot.textContent = view[slot.dataset.text] ?? "";
    }
    this.part("nickname").textContent = view.nickname ?? "";
    this.part("total").textContent = view.total ?? "";
    Object.assign(this.part("leave"), { textContent: view.code, hidden: view.screen === "join" || view.framed });
    this.ends = view.seconds ? Date.now() + 1000 * view.seconds : null;
    this.tick();
    if (view.screen === "bid") this.part("send").textContent = view.bid ? "Change" : "Bid";
    if (!isNew) return;
    this.error = view.screen === "join" && wasSeated && this.code ? "The teacher has closed your seat or the room." : "";
    if (view.screen !== "join" && !view.framed) this.remember(view.code);
    if (view.screen === "bid") this.drawBidding(view);
    if (view.screen === "result") this.drawResult(view);
  }

  remember(code) {
    this.code = kept("code", code);
    if (new URLSearchParams(location.search).get("code") !== code) history.replaceState(history.state, "", `?code=${code}`);
  }

  drawBidding(view) {
    const draft = kept("draft");
    this.part("amount").value = draft.startsWith(`${this.shown} `) ? draft.slice(this.shown.length + 1) : "";
    [this.part("prefix").textContent, this.part("suffix").textContent] = view.affixes;
    this.part("bid").classList.toggle("wordy", Boolean(view.details));
    Object.assign(this.part("details"), { hidden: !view.details, open: false });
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

  drawStatus() {
    const [text, mood] =
      this.pending && this.pending.action !== "look" ? ["Sending…", ""]
      : this.error ? [this.error, "bad"]
      : this.view.bid ? [`✓ Your bid of ${this.view.bid} is in. You can change it until the round closes.`, "good"]
      : ["", ""];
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
