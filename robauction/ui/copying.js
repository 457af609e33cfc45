const SHOWN_FOR = 4000; // milliseconds

async function copy(content) {
  // The newer clipboard interface is missing on plain http, which is how a classroom's server is reached.
  const fill = (event) => {
    event.clipboardData.setData("text/plain", content);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!copied) await navigator.clipboard.writeText(content);
}

// The content may be a secret, so it enters the page only now, and leaves when the user clicks elsewhere.
function showToCopyByHand(button, data) {
  const box = Object.assign(document.createElement("textarea"), { value: data.content, readOnly: true, rows: 3 });
  box.ariaLabel = "The text to copy";
  box.onblur = () => {
    box.onblur = null;
    box.remove();
    button.textContent = data.label;
  };
  button.textContent = "The browser refused. Copy the text below yourself.";
  button.after(box);
  box.focus();
  box.select();
}

export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button");
  button.textContent = data.label;
  button.onclick = async () => {
    try {
      await copy(data.content);
    } catch {
      return showToCopyByHand(button, data);
    }
    button.textContent = data.done;
    setTimeout(() => { button.textContent = data.label; }, SHOWN_FOR);
  };
}
