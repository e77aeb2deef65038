const planes = JSON.parse(document.getElementById("map-data").textContent);
const slider = document.getElementById("frame"), playButton = document.getElementById("play");
const FRAME_MS = 100;

function points(name, marker, rows) {
  const column = index => rows.map(row => row[index]);
  return {name, marker, mode: "markers", x: column(0), y: column(1), text: column(2), hoverinfo: "text+x+y"};
}

function drifted(group, day, shown) {
  const node = index => ((group.node[index] + group.rate[index] * day) % 360 + 360) % 360;
  return group.name.flatMap((name, index) => shown(index) ? [[node(index), group.inclination[index], name]] : []);
}

function craftAt(frame, lost) {
  return planes.craft.flatMap(craft => {
    const last = craft.node.length - 1, index = Math.min(frame - craft.first, last);
    const over = frame - craft.first > last, isDebris = craft.fate === "dead" || craft.fate === "collided";
    return index >= 0 && (lost ? over && isDebris : !over) ? [[craft.node[index], craft.inclination[index], craft.name]] : [];
  });
}

const inclinations = [planes.fragments, planes.depots, ...planes.craft].flatMap(group => group.inclination);
const [lowest, highest] = [Math.min, Math.max].map(pick => inclinations.reduce((a, b) => pick(a, b), inclinations[0]));
const edge = 0.04 * (highest - lowest) + 0.02;
const mapLayout = {
  template: planes.template, height: 440, uirevision: "kept",
  xaxis: {range: [0, 360], dtick: 60, title: {text: planes.drift ? `Node, less ${planes.drift}° a day (°)` : "Node (°)"}},
  yaxis: {range: [lowest - edge, highest + edge], title: {text: "Inclination (°)"}},
};

function drawMap() {
  const frame = Number(slider.value), day = planes.days[frame];
  const left = drifted(planes.fragments, day, index => planes.fragments.caught[index] > day);
  Plotly.react("map", [
    points("Fragments", {size: 4, color: planes.colours[7], opacity: 0.6}, left),
    points("Depots", {size: 10, symbol: "square-open", color: planes.colours[1]}, drifted(planes.depots, day, () => true)),
    points("Craft", {size: 7, color: planes.colours[0]}, craftAt(frame, false)),
    points("Lost here", {size: 9, symbol: "x", color: "#c0392b"}, craftAt(frame, true)),
  ], mapLayout, {responsive: true, displaylogo: false});
  document.getElementById("day").textContent = `Day ${Math.round(day)}: ${left.length} left`;
}

let timer = null;
function setPlaying(playing) {
  clearInterval(timer);
  timer = playing ? setInterval(advance, FRAME_MS) : null;
  playButton.textContent = playing ? "Pause" : "Play";
}

function advance() {
  slider.stepUp();
  drawMap();
  if (slider.value === slider.max) setPlaying(false);
}

playButton.onclick = () => {
  if (slider.value === slider.max) slider.value = 0;
  setPlaying(timer === null);
};
slider.max = planes.days.length - 1;
slider.oninput = drawMap;
drawMap();
