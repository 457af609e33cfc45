// Keeps the teacher's key in this browser and out of sight. `data.key` is null until the server has been told it.

const NAME = "robauction.key";

export default function ({ data, setTriggerValue }) {
  // The secret link carries the key after a #, which is never sent with a request. It leaves the address bar at once.
  const takeFromLink = () => {
    const linked = new URLSearchParams(location.hash.slice(1)).get("key");
    if (linked) history.replaceState(history.state, "", location.pathname + location.search);
    return linked;
  };
  const stored = (key) => {
    try {
      if (key !== null) localStorage.setItem(NAME, key);
      return localStorage.getItem(NAME) ?? "";
    } catch {
      return "";
    }
  };
  const linked = takeFromLink();
  const key = stored(linked ?? data.key);
  if (linked || data.key === null) setTriggerValue("key", linked ?? key);
  window.onhashchange = () => {
    const pasted = takeFromLink();
    if (pasted) setTriggerValue("key", pasted);
  };
  return () => (window.onhashchange = null);
}
