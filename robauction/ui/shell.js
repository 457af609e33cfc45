// Runs before Streamlit's own code, in pages served by the `robauction` command.
(() => {
  // On a page's address, Streamlit would first look for its server under that path, and log two errors.
  const root = location.pathname.replace(/\/[^/]*$/, "/");
  window.__streamlit = { BACKEND_BASE_URL: location.origin + root };

  // Every edit rewrites the address. Only a change of page should be a step for the Back button.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    if (new URL(url, location.href).pathname === location.pathname) return history.replaceState(state, title, url);
    push(state, title, url);
    document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0); // Streamlit would open the new page halfway down
  };

  // On a phone the menu folds into a button that style.css labels "Menu". Screen readers should call it that too.
  new MutationObserver(() => {
    const button = document.querySelector("[data-testid=stExpandSidebarButton]:not([aria-label=Menu])");
    button?.setAttribute("aria-label", "Menu");
  }).observe(document, { childList: true, subtree: true });

  // Streamlit renders the whole page again for each handful of messages, four or five times in one short run. Holding
  // them until the run ends, as a slower network would, makes that once. A longer run is held only at its start.
  const LONGEST_HOLD = 300; // milliseconds
  const SCRIPT_FINISHED = 6; // its field in Streamlit's ForwardMsg.proto

  function endsRun(message) {
    const bytes = new Uint8Array(message);
    let at = 0;
    const varint = () => {
      let number = 0;
      for (let scale = 1; at < bytes.length; scale *= 128) {
        number += (bytes[at] & 127) * scale;
        if (bytes[at++] < 128) break;
      }
      return number;
    };
    while (at < bytes.length) {
      const tag = varint(), size = varint();
      if (tag >> 3 === SCRIPT_FINISHED) return true;
      if ((tag & 7) === 2) at += size;
    }
    return false;
  }

  window.WebSocket = class extends WebSocket {
    #held = null;
    #timer;

    constructor(...given) {
      super(...given);
      this.addEventListener("close", () => this.#release());
      this.addEventListener("message", (event) => {
        if (!this.#held) return;
        event.stopImmediatePropagation();
        this.#held.push(event.data);
        if (endsRun(event.data)) this.#releaseIn(2); // the status that follows it is on its way
      });
    }

    send(data) {
      super.send(data);
      if (this.#held) return;
      this.#held = [];
      this.#releaseIn(LONGEST_HOLD);
    }

    #releaseIn(delay) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#release(), delay);
    }

    #release() {
      const held = this.#held ?? [];
      this.#held = null;
      for (const data of held) this.dispatchEvent(new MessageEvent("message", { data }));
    }
  };
})();
