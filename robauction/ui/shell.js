// Runs before Streamlit's own code, in pages served by the `robauction` command.
(() => {
  // On a page's address, Streamlit would first look for its server under that path, and log two errors.
  const root = location.pathname.replace(/\/[^/]*$/, "/");
  window.__streamlit = { BACKEND_BASE_URL: location.origin + root };

  // Every edit rewrites the address. Only a change of page should be a step for the Back button.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : push(state, title, url);
})();
