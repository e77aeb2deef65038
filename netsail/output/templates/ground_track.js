// Moves the craft, and the night, along the span of the ground track that the reader has chosen.
(() => {
  const root = document.getElementById("ground-track");
  const {land, stations, tracks} = JSON.parse(root.querySelector("script").textContent);
  const [menu, slider, caption] = ["select", "input", "output"].map((tag) => root.querySelector(tag));
  const map = new WorldMap(root.querySelector("svg"), land);

  function draw() {
    const {start, step_s, places, altitudes_km, sun} = tracks[menu.value], at = Number(slider.value);
    const date = new Date(Date.parse(start.replace(":60.", ":59.")) + 1e3 * at * step_s);
    map.draw({
      stations, altitude_km: altitudes_km[at], sun: [sun[0] - at * step_s / 240, sun[1]],
      past: places.slice(0, at + 1), ahead: places.slice(at), marks: [{place: places[at], kind: "craft", label: ""}],
    });
    caption.textContent = `${date.toISOString().slice(0, 16).replace("T", " ")} UTC, ${altitudes_km[at]} km up`;
  }

  function choose() {
    slider.max = tracks[menu.value].places.length - 1;
    slider.value = Math.round(slider.max / 2);
    draw();
  }

  tracks.forEach(({name}, index) => menu.add(new Option(name[0].toUpperCase() + name.slice(1), index)));
  slider.oninput = draw;
  menu.onchange = choose;
  choose();
})();
