// A link to another page holds only that page's path, so in a new tab it would lose the scenario.
// This function adds the named parts of the current address to a link, just before the link can be used.
(carriedKeys) => {
  if (window.robauctionLinks) return;
  window.robauctionLinks = true;
  const PAGE_LINKS = "a[data-testid$=NavLink], a[data-testid=stTopNavDropdownLink]";
  const linkOf = (event) => {
    const link = event.target.closest?.(PAGE_LINKS);
    return link?.origin === location.origin ? link : null;
  };

  const complete = (event) => {
    const link = linkOf(event);
    if (!link) return;
    const here = new URLSearchParams(location.search);
    const there = new URL(link.href);
    for (const key of carriedKeys) {
      if (here.has(key)) there.searchParams.set(key, here.get(key));
      else there.searchParams.delete(key);
    }
    link.href = there;
  };
  for (const kind of ["pointerover", "pointerdown", "focusin", "contextmenu", "click"]) {
    document.addEventListener(kind, complete, true);
  }

  // Streamlit would treat a click with Ctrl, Cmd or Shift as a plain one, and stay in this tab.
  const leaveToBrowser = (event) => {
    if (linkOf(event) && (event.ctrlKey || event.metaKey || event.shiftKey)) event.stopPropagation();
  };
  document.addEventListener("click", leaveToBrowser, true);
}
