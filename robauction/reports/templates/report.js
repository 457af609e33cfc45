const { charts, config } = JSON.parse(document.getElementById("charts").textContent);
const places = [...document.querySelectorAll("[data-chart]")];

function draw() {
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#7a8491" };
  const lines = { gridcolor: "rgba(138,147,160,0.25)" };
  for (const place of places) {
    if (place.drawnWidth === place.clientWidth) continue;
    place.drawnWidth = place.clientWidth;
    const { data, layout } = structuredClone(charts[place.dataset.chart]);
    const axes = { xaxis: { ...lines, ...layout.xaxis }, yaxis: { ...lines, ...layout.yaxis } };
    Plotly.newPlot(place, data, { ...layout, ...axes, font, width: place.clientWidth }, config);
  }
}

function setPrinting(printing) {
  document.body.classList.toggle("printing", printing);
  draw();
}

addEventListener("resize", draw);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
draw();
