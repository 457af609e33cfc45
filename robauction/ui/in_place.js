// A Plotly figure that is updated where it stands. in_place.py says why.
const LULL = 300; // milliseconds

async function draw(box) {
  const { figure, config, library } = box.wanted;
  if (!window.Plotly) await import(new URL(library, document.baseURI).href);
  const page = getComputedStyle(box), width = box.clientWidth;
  const drawing = [figure, width, page.color].join();
  if (!width || figure !== box.wanted.figure || drawing === box.drawing) return;
  box.drawing = drawing;

  const ink = (opacity) => page.color.replace("rgb(", "rgba(").replace(")", `, ${opacity})`);
  const size = parseFloat(page.getPropertyValue("--chart-font")) || 11.5;
  const axis = { gridcolor: ink(0.1), zerolinecolor: ink(0.1), tickcolor: ink(0.1), title: { font: { size: 1.13 * size } } };
  const font = { family: page.fontFamily, size, color: ink(0.75) };
  const theme = {
    font,
    xaxis: { ...axis, showgrid: false },
    yaxis: axis,
    legend: { valign: "top", font: { color: page.color } },
    hoverlabel: { font, bgcolor: page.getPropertyValue("--st-background-color"), bordercolor: ink(0.2) },
  };
  const { data, layout } = JSON.parse(figure);
  const template = { layout: { ...theme, ...layout.template?.layout } };
  await window.Plotly.react(box.firstChild, data, { ...layout, template, width }, { ...config, responsive: false });
}

export default function ({ parentElement, data }) {
  const box = parentElement.querySelector(".in-place");
  if (!box.wanted) {
    new ResizeObserver(() => draw(box)).observe(box);
    box.ontransitionend = () => draw(box); // style.css gives the text colour a transition, so this is a change of theme
  }
  const isFirst = !box.wanted;
  box.wanted = data;
  box.style.height = `${data.height}px`;
  box.setAttribute("aria-label", data.title || "Chart");
  // A chart that is out of sight waits for a lull, so that it does not slow the ones in sight.
  clearTimeout(box.timer);
  if (isFirst || box.getBoundingClientRect().top < innerHeight) draw(box);
  else box.timer = setTimeout(() => draw(box), LULL);
}
