// Draws a report's figures. Each legend is moved out of its plot into the page, where it can wrap and is never cut off.
(() => {
  const GLYPH = {viewBox: "0 -8 40 16", width: 40, height: 16, "aria-hidden": true};

  function legendEntry(plot, drawn) {
    const {index, legendgroup} = drawn.__data__[0].trace;
    const traces = legendgroup ? [...plot.data.keys()].filter((each) => plot.data[each].legendgroup === legendgroup) : [index];
    const entry = document.createElement("button"), glyph = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    for (const [name, value] of Object.entries(GLYPH)) glyph.setAttribute(name, value);
    glyph.append(drawn.querySelector(".layers").cloneNode(true));
    entry.append(glyph, drawn.querySelector(".legendtext").textContent);
    entry.ariaPressed = plot.data[index].visible !== "legendonly";
    entry.onclick = () => {
      entry.ariaPressed = entry.ariaPressed !== "true";
      Plotly.restyle(plot, {visible: entry.ariaPressed === "true" || "legendonly"}, traces);
    };
    return entry;
  }

  async function draw(plot) {
    const {data, layout} = JSON.parse(plot.firstElementChild.textContent), legend = plot.previousElementSibling;
    await Plotly.newPlot(plot, data, layout, {responsive: true, displaylogo: false});
    const entries = [...plot.querySelectorAll(".legend .traces")].map((drawn) => legendEntry(plot, drawn));
    if (!entries.length) return;
    legend.append(plot.querySelector(".legendtitletext")?.textContent ?? "", ...entries);
    await Plotly.relayout(plot, {showlegend: false});
  }

  document.querySelectorAll(".figure").forEach(draw);
})();
