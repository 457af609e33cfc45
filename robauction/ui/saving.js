// Answers the buttons of saving.py. A picture is a copy of what the browser has drawn, so it works for any SVG chart.
const SVG = "http://www.w3.org/2000/svg";
const INK = "#1c2430", FONT = '"Source Sans 3", "Source Sans Pro", Calibri, Carlito, Arial, sans-serif';
const MARGIN = 16, TITLE_HEIGHT = 24, LEGEND_ROW = 20; // pixels
const PNG_SCALE = 3;
const DASHES = { dashed: "6 3", dotted: "2 3" };
const PAINTS = ["fill", "stroke", "stop-color"];
const STYLES = [
  ...["fill-opacity", "stroke-opacity", "stroke-width", "stroke-dasharray", "stroke-linejoin", "stroke-linecap", "opacity"],
  ...["font-size", "font-style", "font-weight", "text-anchor", "shape-rendering", "image-rendering", "display"],
];
const LEFT_OUT = "[data-unsaved], .hoverlayer, .draglayer, .zoomlayer";

function add(parent, tag, attributes = {}, text = "") {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

const channels = (colour) => (colour.startsWith("rgb") ? colour.match(/[\d.]+/g).map(Number) : null);

// A colour as it should look on white, and its opacity. In the dark theme, light and dark greys change places.
function onWhite(colour, background) {
  const [red, green, blue, opacity = 1] = channels(colour), [high, low] = [Math.max(red, green, blue), Math.min(red, green, blue)];
  const isDarkTheme = Math.max(...background.slice(0, 3)) < 128, shift = isDarkTheme && high - low < 36 ? 255 - high - low : 0;
  const isBackground = [red, green, blue].every((each, at) => each === background[at]);
  return [isBackground ? "white" : `rgb(${red + shift},${green + shift},${blue + shift})`, opacity];
}

// Styles become attributes, since a file has no style sheet and slide programs read only the plainest SVG.
function selfContained(drawing, background) {
  const copy = drawing.cloneNode(true), copies = [...copy.querySelectorAll("*")];
  drawing.querySelectorAll("*").forEach((shape, at) => {
    const style = getComputedStyle(shape), twin = copies[at];
    for (const name of STYLES) twin.setAttribute(name, style.getPropertyValue(name));
    for (const name of PAINTS.filter((each) => each !== "stop-color" || shape.tagName === "stop")) {
      const paint = style.getPropertyValue(name), faded = name === "stop-color" ? "stop-opacity" : `${name}-opacity`;
      const [colour, opacity] = channels(paint) ? onWhite(paint, background) : [paint.replace(/".*#(.*)"/, "#$1"), 1];
      twin.setAttribute(name, colour);
      twin.setAttribute(faded, opacity * style.getPropertyValue(faded));
    }
    if (shape.matches(".dim")) twin.setAttribute("opacity", 1);
    if (shape.matches(".halo, .halo *")) twin.setAttribute("stroke", "none"); // not every program draws it behind the text
    if (shape.tagName === "text") twin.setAttribute("xml:space", "preserve");
    twin.removeAttribute("style");
  });
  for (const each of copy.querySelectorAll(LEFT_OUT)) each.remove();
  return copy.childNodes;
}

const ruler = document.createElement("canvas").getContext("2d");
function widthOf(text, font) {
  ruler.font = `${font} ${FONT}`;
  return ruler.measureText(text).width;
}

// Returns where the title ends.
function writeTitle(picture, title, width) {
  const lines = [];
  for (const word of title.split(" ").filter(Boolean)) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`, "600 17px") <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  const type = { x: MARGIN, "font-size": 17, "font-weight": 600, fill: INK };
  lines.forEach((line, at) => add(picture, "text", { ...type, y: MARGIN + 15 + at * TITLE_HEIGHT }, line));
  return MARGIN + lines.length * TITLE_HEIGHT;
}

// Returns where the legend ends.
function writeLegend(picture, entries, top, width) {
  let x = 0, y = top;
  for (const { name, colour, look } of entries) {
    const room = widthOf(name, "13px") + 40;
    if (x && x + room > width) [x, y] = [0, y + LEGEND_ROW];
    const swatch = look === "area" ? { "stroke-width": 11, opacity: 0.45 } : { "stroke-width": 3, "stroke-dasharray": DASHES[look] };
    add(picture, "path", { d: `M${MARGIN + x} ${y + 10}h18`, stroke: colour, ...swatch });
    add(picture, "text", { x: MARGIN + x + 24, y: y + 14, "font-size": 13, fill: INK }, name);
    x += room;
  }
  return entries.length ? y + LEGEND_ROW + 4 : top;
}

function pictureOf(chart, title, legend) {
  const drawings = [...chart.querySelectorAll("svg.drawing, svg.main-svg")], box = drawings[0].getBoundingClientRect();
  const background = channels(getComputedStyle(document.querySelector("[data-testid=stApp]") ?? document.body).backgroundColor);
  const picture = document.createElementNS(SVG, "svg");
  add(picture, "rect", { width: "100%", height: "100%", fill: "white" });
  const top = writeLegend(picture, legend, writeTitle(picture, title, box.width), box.width);
  const body = add(picture, "g", { transform: `translate(${MARGIN} ${top})` });
  for (const drawing of drawings) body.append(...selfContained(drawing, background));
  const [width, height] = [Math.ceil(box.width + 2 * MARGIN), Math.ceil(top + box.height + MARGIN)];
  for (const each of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT })) picture.setAttribute(...each);
  // XML has no way to write most control characters, and a name may hold one.
  const text = new XMLSerializer().serializeToString(picture).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "");
  return new Blob([text], { type: "image/svg+xml" });
}

async function asPng(picture) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(picture) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((done) => canvas.toBlob(done));
}

function download(file, title, ending) {
  const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.slice(0, 10).join("-") ?? "robauction";
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `${name}.${ending}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function save(button) {
  const { save: ending, file } = button.dataset, pageTitle = document.querySelector("h1")?.textContent ?? "";
  if (file) return download(new Blob([Uint8Array.from(atob(file), (letter) => letter.charCodeAt(0))]), `${pageTitle} table`, ending);
  const about = button.closest("[data-title]").dataset, title = about.title || pageTitle;
  const picture = pictureOf(button.closest("figure, [class*=st-key-savable-]"), title, JSON.parse(about.legend ?? "[]"));
  download(ending === "png" ? await asPng(picture) : picture, title, ending);
}

export default function () {
  if (window.robauctionSaves) return;
  window.robauctionSaves = true;
  addEventListener("click", (event) => {
    const [target] = event.composedPath(); // Design's charts keep their buttons in shadow roots
    if (target.dataset?.save) save(target);
  });
}
