// Keeps the teacher's keys in this browser and out of sight. The browser lists every room that it has opened, and each
// tab remembers which of them it shows. `data.key` is null until the server has been told, and "" for no room.

const ALL_KEYS = "robauction.keys";
const THIS_TAB = "robauction.tab";
const ONLY_KEY = "robauction.key"; // where a browser kept its one key before there was a list

// Storage can be switched off, or hold something else. The room then lasts for as long as the page is open.
function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

function storedKeys() {
  const listed = attempt(() => [...JSON.parse(localStorage.getItem(ALL_KEYS))], []);
  return [...new Set([attempt(() => localStorage.getItem(ONLY_KEY)), ...listed])].filter(Boolean);
}

// The list is read again first, because another tab may have added to it.
function moveTo(key, data) {
  const others = storedKeys().filter((each) => each !== key && each !== data.forget);
  localStorage.setItem(ALL_KEYS, JSON.stringify([...others, key].filter(Boolean).slice(-data.most)));
  localStorage.removeItem(ONLY_KEY);
  sessionStorage.setItem(THIS_TAB, key);
}

// The secret link carries the key after a #, which is never sent with a request. It leaves the address bar at once.
function takeFromLink() {
  const linked = new URLSearchParams(location.hash.slice(1)).get("key");
  if (linked) history.replaceState(history.state, "", location.pathname + location.search);
  return linked;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const tell = (key) => setTriggerValue("told", { key, keys: storedKeys() });
  const followLink = () => {
    const linked = takeFromLink();
    if (linked) {
      attempt(() => moveTo(linked, { most: data.most }));
      tell(linked);
    }
    return linked;
  };
  const shown = attempt(() => sessionStorage.getItem(THIS_TAB), null);
  const isNewVisit = !parentElement.hasTold;
  parentElement.hasTold = true;
  if (followLink()) {
    // The server will answer with that room.
  } else if (data.key === null) {
    tell(shown === "" || storedKeys().includes(shown) ? shown : (storedKeys().at(-1) ?? ""));
  } else {
    if (data.key !== shown) attempt(() => moveTo(data.key, data));
    if (isNewVisit && !data.key) tell(null); // another tab may have opened a room since the last visit
  }
  window.onhashchange = followLink;
  window.onstorage = (event) => event.key === ALL_KEYS && tell(null);
  return () => (window.onhashchange = window.onstorage = null);
}
