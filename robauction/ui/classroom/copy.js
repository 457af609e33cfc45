// Copies a link without ever showing it.

export default function ({ parentElement, data }) {
  const button = parentElement.querySelector("button");
  button.onclick = () => {
    // The newer clipboard interface is missing on plain http, which is how a classroom's server is reached.
    const fill = (event) => {
      event.clipboardData.setData("text/plain", data.link);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    const done = () => (button.textContent = "Copied. Keep it off the projector.");
    if (copied) done();
    else navigator.clipboard?.writeText(data.link).then(done);
  };
}
