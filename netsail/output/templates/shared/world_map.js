// A map of the world in longitude and latitude, for the reports and the console. A place is [east, north] in degrees.
class WorldMap {
  static #EARTH_KM = 6378;
  static #RAD = Math.PI / 180;
  static #SYMBOLS = {
    craft: "M-6 0L0-6 6 0 0 6z",
    truth: "M-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0",
    station: "M-4.5 3.5L0-4.5 4.5 3.5z",
    sun: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  };

  #svg; #layers; #shown = null; #px = 1;

  constructor(svg, land) {
    const coast = land.map((ring) => Array.from({length: ring.length / 2}, (_, i) => [ring[2 * i] / 10, ring[2 * i + 1] / 10]));
    const meridians = [-150, -120, -90, -60, -30, 0, 30, 60, 90, 120, 150].map((x) => `M${x} -90v180`);
    const parallels = [-60, -30, 0, 30, 60].map((y) => `M-180 ${y}h360`);
    const world = WorldMap.#element("svg", {y: -90, width: 360.1, height: 180, viewBox: "-180 -90 360.1 180"});
    world.append(
      WorldMap.#path("sea", "M-180-90h361v180h-361z"),
      WorldMap.#path("land", coast.map((ring) => WorldMap.#line(ring, "z")).join("")),
      WorldMap.#path("grid", [...meridians, ...parallels].join("")),
      WorldMap.#element("g"),
    );
    const worlds = [-540, 180, -180].map((x) => {  // a wide element shows more than one turn
      const copy = world.cloneNode(true);
      copy.setAttribute("x", x);
      return copy;
    });
    this.#layers = [...worlds.map((each) => each.lastChild), WorldMap.#element("g")];
    svg.setAttribute("viewBox", "-180 -90 360 180");
    svg.classList.add("world-map");
    svg.replaceChildren(...worlds, this.#layers.at(-1));
    this.#svg = svg;
    this.#measure();
    new ResizeObserver(() => this.#measure()).observe(svg);
  }

  // A station has a name, a place, a mask_deg and perhaps a state. A mark has a place, a kind and a label.
  draw(shown) {
    const {stations, altitude_km, sun, past, ahead, marks} = this.#shown = shown;
    const path = WorldMap.#path, sites = stations.map(({name, place, state}) =>
      ({place, kind: "station", away: marks[0]?.place, label: state === "down" ? `${name}, down` : name}));
    const lines = [
      path("night", WorldMap.#cap([sun[0] + 180, -sun[1] || 0.01], 90)),
      ...stations.map(({place, mask_deg, state}) =>
        path(`reach ${state ?? ""}`, WorldMap.#cap(place, WorldMap.#reach(mask_deg, altitude_km)))),
      path("past", WorldMap.#line(WorldMap.#unwrapped(past))),
      path("ahead", WorldMap.#line(WorldMap.#unwrapped(ahead))),
    ];
    for (const layer of this.#layers.slice(0, -1)) layer.replaceChildren(...lines.map((line) => line.cloneNode()));
    this.#layers.at(-1).replaceChildren(...[{place: sun, kind: "sun", label: ""}, ...sites, ...marks].flatMap((mark) => this.#mark(mark)));
  }

  #measure() {
    const {width, height} = this.#svg.getBoundingClientRect();
    if (!width) return;
    this.#px = Math.max(360 / width, 180 / height);
    this.#svg.style.setProperty("--px", this.#px);
    if (this.#shown) this.draw(this.#shown);
  }

  // A label keeps off the map's edge, and to the far side from the place `away` while that is near.
  #mark({place: [east, north], kind, label, away}) {
    const x = WorldMap.#wrapped(east), px = this.#px, gap = away ? WorldMap.#wrapped(away[0] - east) / px : Infinity;
    const crowded = Math.abs(gap) < 110 && Math.abs(away[1] - north) < 24 * px;
    const side = x > 130 || (x > -130 && (crowded ? gap > 0 : kind !== "station" && this.#hasStationEast(east, north))) ? -1 : 1;
    const symbol = WorldMap.#path(kind, WorldMap.#SYMBOLS[kind]);
    symbol.setAttribute("transform", `translate(${x} ${-north}) scale(${px})`);
    const y = Math.min(90 - 4 * px, Math.max(12 * px - 90, -north + {craft: -5, truth: 16, station: 4, sun: 0}[kind] * px));
    const text = WorldMap.#element("text", {x: x + 9 * side * px, y, "text-anchor": side > 0 ? "start" : "end"});
    text.textContent = label;
    return [symbol, text];
  }

  #hasStationEast(east, north) {
    const isNear = ([across, up]) => across > 0 && across < 110 * this.#px && Math.abs(up) < 24 * this.#px;
    return this.#shown.stations.some(({place}) => isNear([WorldMap.#wrapped(place[0] - east), place[1] - north]));
  }

  // The angle at the Earth's centre out to which a station sees a craft.
  static #reach(mask_deg, altitude_km) {
    const cosine = WorldMap.#EARTH_KM / (WorldMap.#EARTH_KM + Math.max(altitude_km, 1)) * Math.cos(mask_deg * WorldMap.#RAD);
    return Math.acos(cosine) / WorldMap.#RAD - mask_deg;
  }

  // All that is within an angle of a place. One that holds a pole is closed over it.
  static #cap([east, north], radius_deg) {
    const {sin, cos, asin, atan2} = Math, rad = WorldMap.#RAD, [lat, radius] = [north * rad, radius_deg * rad];
    const edge = WorldMap.#unwrapped(Array.from({length: 181}, (_, i) => {
      const azimuth = 2 * i * rad, sine = sin(lat) * cos(radius) + cos(lat) * sin(radius) * cos(azimuth);
      const turn = atan2(sin(azimuth) * sin(radius), cos(lat) * cos(radius) - sin(lat) * sin(radius) * cos(azimuth));
      return [east + turn / rad, asin(Math.max(-1, Math.min(1, sine))) / rad];
    }));
    const lap = edge.at(-1)[0] - edge[0][0];
    if (Math.abs(lap) < 180) return WorldMap.#line(edge, "z");
    const laps = [-2, -1, 0, 1].flatMap((count) => edge.map(([x, y]) => [x + count * lap, y]));
    const pole = 100 * Math.sign(north);
    return WorldMap.#moved([...laps, [laps.at(-1)[0], pole], [laps[0][0], pole]], 0) + "z";
  }

  static #wrapped = (east) => east - 360 * Math.round(east / 360);

  static #unwrapped(places) {
    let last = WorldMap.#wrapped(places[0]?.[0]);
    return places.map(([east, north]) => [last += WorldMap.#wrapped(east - last), north]);
  }

  // Drawn once for each time that it crosses the map.
  static #line(places, ending = "") {
    const turns = [...new Set(places.map(([east]) => Math.round(east / 360)))];
    return turns.map((turn) => WorldMap.#moved(places, -360 * turn) + ending).join("");
  }

  static #moved = (places, by) => "M" + places.map(([east, north]) => `${(east + by).toFixed(2)} ${-north.toFixed(2)}`).join(" ");

  static #path = (kind, d) => WorldMap.#element("path", {class: kind, d});

  static #element(tag, attributes = {}) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }
}
