// Draws the plots by subsystem, and keeps them on one time axis as the reader changes it.
(() => {
  const mission = JSON.parse(document.getElementById("history-data").textContent);
  const scale = document.getElementById("time-scale");
  const panels = [...document.querySelectorAll(".panel")];
  const {edges, phases} = mission;
  const STRIP_PX = 116, LEGEND_ROW_PX = 24, SHADOW_PX = 8, MARGINS_PX = 74;

  function numbers({dtype, bdata}) {
    const bytes = Uint8Array.from(atob(bdata), letter => letter.charCodeAt(0));
    return new (dtype === "f4" ? Float32Array : Float64Array)(bytes.buffer);
  }

  function equalPhases() {
    const every = Math.ceil(edges.length * 55 / panels[0].clientWidth);
    const ticks = [...edges.keys()].filter(index => index % every === 0);
    return {
      place(day) {
        const index = Math.min(phases.length - 1, Math.max(0, edges.findLastIndex(edge => edge < day)));
        return index + (day - edges[index]) / (edges[index + 1] - edges[index] || 1);
      },
      axis: {
        range: [0, phases.length],
        tickvals: ticks,
        ticktext: ticks.map(index => edges[index].toFixed(2)),
        title: {text: "Mission day, each phase on its own scale"},
      },
    };
  }

  function trueTime(first, last, since) {
    const span = edges[last] - edges[first];
    const [unit, days] = [["Days", 1], ["Hours", 1 / 24], ["Minutes", 1 / 1440]]
      .find(([, days]) => span > 3 * days) ?? ["Seconds", 1 / 86400];
    return {
      place: day => (day - edges[first]) / days,
      axis: {range: [0, span / days], title: {text: `${unit} since ${since}`}},
    };
  }

  function chosenView() {
    if (scale.value === "phases") return equalPhases();
    if (scale.value === "mission") return trueTime(0, phases.length, "the start");
    return trueTime(+scale.value, +scale.value + 1, `${phases[scale.value]} began`);
  }

  function marks({place, axis: {range: [left, right]}}, widthPx) {
    const shapes = [], annotations = [], tall = {yref: "paper", y0: 0, y1: 1};
    phases.forEach((name, index) => {
      const equal = scale.value === "phases";
      const [x0, x1] = equal ? [index, index + 1] : [place(edges[index]), place(edges[index + 1])];
      if (x1 <= left || x0 >= right) return;
      if (index % 2) shapes.push({...tall, type: "rect", x0, x1, fillcolor: "#f1f4f8", layer: "below", line: {width: 0}});
      const room = Math.floor((x1 - x0) / (right - left) * widthPx / 7);
      if (room >= 3) annotations.push({
        x: (x0 + x1) / 2, y: 1, yref: "paper", yanchor: "bottom", showarrow: false, hovertext: name,
        text: name.length > room ? name.slice(0, room - 1) + "…" : name,
      });
    });
    for (const {day, name} of mission.faults) {
      const x = place(day);
      if (x < left || x > right) continue;
      shapes.push({...tall, type: "line", x0: x, x1: x, line: {color: "#c0392b", width: 1.5, dash: "dot"}});
      annotations.push({
        x, y: 0, yref: "paper", xanchor: x - left > right - x ? "right" : "left", yanchor: "bottom", showarrow: false,
        text: name, font: {color: "#c0392b", size: 11}, bgcolor: "#ffffffc0",
      });
    }
    return {shapes, annotations};
  }

  function trace(line, {place, axis: {range: [left, right]}}, style) {
    const days = numbers(line.days), x = days.map(place);
    const first = Math.max(0, x.findIndex(at => at >= left) - 1), last = x.findLastIndex(at => at <= right) + 2;
    return {
      x: x.slice(first, last), y: numbers(line.values).slice(first, last), customdata: days.slice(first, last),
      name: line.name, mode: "lines", hovertemplate: "day %{customdata:.4f}: %{y:.4g}", ...style,
    };
  }

  // The room above a strip, for its legend. One that wraps is laid out in columns as wide as its widest entry.
  function legendPx({lines}, widthPx) {
    const entriesPx = lines.map(({name}) => 50 + 7 * name.length);
    if (entriesPx.reduce((sum, each) => sum + each) <= widthPx) return LEGEND_ROW_PX;
    return LEGEND_ROW_PX * Math.ceil(lines.length / Math.max(1, Math.floor(widthPx / Math.max(...entriesPx))));
  }

  function draw(panel, view) {
    const strips = mission.panels[panel.dataset.name], widthPx = panel.clientWidth - MARGINS_PX;
    let plotPx = SHADOW_PX;
    const bottomsPx = strips.map((strip) => plotPx += legendPx(strip, widthPx) + STRIP_PX);
    const shade = {fill: "tozeroy", fillcolor: "#46536a", line: {width: 0}, hoverinfo: "skip", showlegend: false};
    const data = [trace(mission.shadow, view, shade)];
    const layout = {
      template: mission.template, height: plotPx + 70, margin: {t: 24, b: 46, l: 62, r: 12},
      xaxis: {...view.axis, anchor: `y${strips.length + 1}`, automargin: false},
      yaxis: {domain: [1 - SHADOW_PX / plotPx, 1], range: [0, 1], visible: false, fixedrange: true},
      ...marks(view, widthPx),
    };
    strips.forEach((strip, row) => {
      const top = 1 - (bottomsPx[row] - STRIP_PX) / plotPx, number = row + 2;
      layout[`yaxis${number}`] = {
        ...strip.axis, title: {text: strip.title, font: {size: 12}}, automargin: false,
        domain: [Math.max(0, top - STRIP_PX / plotPx), top],
      };
      layout[`legend${number}`] = {orientation: "h", x: 0, y: top, yanchor: "bottom", bgcolor: "#fff0", maxheight: 1, font: {size: 11}};
      data.push(...strip.lines.map((line, index) => trace(line, view, {
        yaxis: `y${number}`, legend: `legend${number}`, showlegend: strip.lines.length > 1,
        line: {width: 1.2, color: mission.template.layout.colorway[index % 8]},
      })));
    });
    return Plotly.react(panel, data, layout, {responsive: true, displayModeBar: false, doubleClick: false});
  }

  const drawAll = () => Promise.all(panels.map(panel => draw(panel, chosenView())));
  scale.addEventListener("change", drawAll);
  document.getElementById("reset-zoom").addEventListener("click", drawAll);
  drawAll().then(() => panels.forEach(panel => panel.on("plotly_relayout", change => {
    if (!("xaxis.range[0]" in change)) return;
    const range = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    for (const other of panels) if (other !== panel) Plotly.relayout(other, {"xaxis.range": range});
  })));
})();
