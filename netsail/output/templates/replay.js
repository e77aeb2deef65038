// Two orthographic views on plain canvases: the craft in its orbit frame, and its orbit about the Earth.
(() => {
  const root = document.getElementById("replay");
  const data = JSON.parse(root.querySelector("script").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer;
  const values = new Float32Array(bytes(data.frames));
  const satellites = new Int16Array(bytes(data.satellites_km));
  const count = data.dates.length;
  const EARTH_KM = 6378, MU = 398600.4, NEAREST = 3;
  const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], COLOURS = ["#ff6b6b", "#5fd38d", "#6cb2ff"];
  const SUN = "#ffd24a", OTHER = "#d79bff";

  const add = (a, b) => a.map((x, i) => x + b[i]);
  const times = (a, k) => a.map((x) => x * k);
  const minus = (a, b) => add(a, times(b, -1));
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const norm = (a) => Math.hypot(...a);
  const unit = (a) => times(a, 1 / (norm(a) || 1));

  function frameAt(index) {
    const row = Object.fromEntries(data.columns.map((name, i) => [name, values[index * data.columns.length + i]]));
    const r = [row.x_gcrf_km, row.y_gcrf_km, row.z_gcrf_km], v = [row.vx_gcrf_km_s, row.vy_gcrf_km_s, row.vz_gcrf_km_s];
    const up = unit(r), normal = unit(cross(r, v)), along = cross(normal, up), axis = [row.qx, row.qy, row.qz];
    const toGcrf = (p) => {
      const twice = times(cross(axis, p), 2);
      return add(add(p, times(twice, row.qw)), cross(axis, twice));
    };
    const others = [], width = satellites.length / count;
    for (let at = index * width; at < (index + 1) * width; at += 3) others.push([...satellites.subarray(at, at + 3)]);
    const toLocal = (p) => [dot(p, along), dot(p, normal), dot(p, up)];
    const inSight = others.map((p) => minus(p, r)).filter((p) => dot(p, up) > 0).sort((a, b) => norm(a) - norm(b));
    const sun = [row.sun_x, row.sun_y, row.sun_z];
    return {row, r, v, sun, others, toGcrf, toLocal, inSight: inSight.slice(0, NEAREST)};
  }

  class View {
    constructor(canvas, yaw, pitch) {
      Object.assign(this, {canvas, yaw, pitch, pen: canvas.getContext("2d")});
      canvas.style.cssText = "width: 100%; border-radius: 4px; cursor: grab; touch-action: pan-y";
      canvas.onpointermove = (event) => {
        if (!event.buttons) return;
        this.yaw -= event.movementX / 150;
        this.pitch = Math.max(-1.5, Math.min(1.5, this.pitch + event.movementY / 150));
        draw();
      };
    }
    clear(reach, title) {
      const {pen, canvas, yaw, pitch} = this;
      this.eye = [Math.cos(pitch) * Math.cos(yaw), Math.cos(pitch) * Math.sin(yaw), Math.sin(pitch)];
      this.right = [-Math.sin(yaw), Math.cos(yaw), 0];
      this.scale = canvas.height / 2 / reach;
      Object.assign(pen, {fillStyle: "#101826", font: "24px system-ui, sans-serif", textAlign: "left"});
      pen.fillRect(0, 0, canvas.width, canvas.height);
      pen.fillStyle = "#9aa7b8";
      pen.fillText(title, 16, 34);
      pen.textAlign = "center";
    }
    place(p) {
      const top = cross(this.eye, this.right);
      return [this.canvas.width / 2 + dot(p, this.right) * this.scale, this.canvas.height / 2 - dot(p, top) * this.scale];
    }
    path(points, colour, dash = [], fill = null) {
      const {pen} = this;
      Object.assign(pen, {strokeStyle: colour, lineWidth: 2.5});
      pen.setLineDash(dash);
      pen.beginPath();
      for (const p of points) pen.lineTo(...this.place(p));
      if (fill) {
        pen.closePath();
        pen.fillStyle = fill;
        pen.fill();
      }
      pen.stroke();
    }
    dot(p, radius, colour) {
      this.pen.fillStyle = colour;
      this.pen.beginPath();
      this.pen.arc(...this.place(p), radius, 0, 2 * Math.PI);
      this.pen.fill();
    }
    ray(from, to, colour, label, dash = []) {
      this.path([from, to], colour, dash);
      this.dot(to, 4, colour);
      const [x, y] = this.place(to);
      this.pen.fillText(label, x, y + (y < this.canvas.height / 2 ? -12 : 28));
    }
  }

  const plate = (centre, a, b) => [add(a, b), minus(a, b), times(add(a, b), -1), minus(b, a)].map((p) => add(centre, p));

  function facets(row) {
    const {size_m, wings, hinged, sail_m2} = data.shape, half = AXES.map((axis, i) => times(axis, size_m[i] / 2));
    const all = [0, 1, 2].flatMap((i) =>
      [1, -1].map((side) => [plate(times(half[i], side), half[(i + 1) % 3], half[(i + 2) % 3]), "#8d99a9"]));
    for (const {centre_m, normal, area_m2} of row.wings_out ? wings : []) {
      const across = unit(cross(normal, Math.abs(normal[0]) < 0.9 ? AXES[0] : AXES[1]));
      const length = Math.max(size_m[0], Math.sqrt(area_m2));
      all.push([plate(centre_m, times(cross(normal, across), length / 2), times(across, area_m2 / length / 2)), "#2b5fb0"]);
    }
    hinged.forEach(({at_m, span_m, normal, width_m}, i) => {
      const angle = (row[`panel_${i}_deg`] * Math.PI) / 180;
      const span = add(times(span_m, Math.cos(angle) / 2), times(normal, (norm(span_m) * Math.sin(angle)) / 2));
      const centre = add(add(at_m, span), times(normal, 0.002));
      if (!isNaN(angle)) all.push([plate(centre, span, times(unit(cross(span_m, normal)), width_m / 2)), "#2b5fb0"]);
    });
    const side = Math.sqrt(sail_m2 * row.sail_out) / 2;
    if (side) all.push([plate(times(half[0], -1.01), times(AXES[1], side), times(AXES[2], side)), "#c9d3df66"]);
    return all;
  }

  function drawCraft(view, {row, r, sun, toGcrf, toLocal, inSight}) {
    const parts = facets(row), centre = [0, 0, 0], body = (p) => toLocal(toGcrf(p));
    const reach = 1.7 * Math.max(...parts.flatMap(([corners]) => corners.map(norm)), norm(data.shape.size_m));
    view.clear(reach, "Attitude, in the orbit frame");
    ["along track", "orbit normal", "zenith"].forEach((name, i) =>
      view.ray(centre, times(AXES[i], 0.85 * reach), "#8794a6", name, [10, 8]));
    const depth = ([corners]) => corners.reduce((sum, p) => sum + dot(body(p), view.eye), 0);
    for (const [corners, fill] of parts.sort((a, b) => depth(a) - depth(b))) view.path(corners.map(body), "#dde4ee", [], fill);
    [..."xyz"].forEach((name, i) => view.ray(centre, times(body(AXES[i]), 0.55 * reach), COLOURS[i], name));
    const towards = (p, share, colour, label) =>
      view.ray(times(unit(p), 0.4 * reach), times(unit(p), share * reach), colour, label);
    const eclipsed = dot(r, sun) < 0 && norm(cross(r, sun)) < EARTH_KM;
    towards(toLocal(sun), 0.75, eclipsed ? "#7d7040" : SUN, eclipsed ? "Sun (eclipsed)" : "Sun");
    for (const p of inSight) towards(toLocal(p), 0.7, OTHER, `${norm(p).toFixed(0)} km`);
    const target = [-row.along_track_m, -row.cross_track_m, -row.radial_m];
    if (!isNaN(target[0])) towards(target, 0.7, OTHER, `target, ${norm(target).toLocaleString("en", {maximumSignificantDigits: 3})} m`);
  }

  function orbitThrough(r, v) {
    const momentum = cross(r, v), e = minus(times(cross(v, momentum), 1 / MU), unit(r)), ahead = unit(cross(momentum, r));
    return Array.from({length: 181}, (_, i) => {
      const up = add(times(unit(r), Math.cos((i * Math.PI) / 90)), times(ahead, Math.sin((i * Math.PI) / 90)));
      return times(up, dot(momentum, momentum) / MU / (1 + dot(e, up)));
    });
  }

  function drawOrbit(view, {row, r, v, sun, others, inSight}) {
    const orbit = orbitThrough(r, v), reach = 1.22 * Math.max(...orbit.map(norm), ...others.map(norm));
    view.clear(reach, others.length ? "Orbit and illuminators, in GCRF" : "Orbit, in GCRF");
    const shows = (p) => dot(p, view.eye) > 0 ? norm(p) >= EARTH_KM - 30 : norm(cross(p, view.eye)) > EARTH_KM;
    const radius = EARTH_KM * view.scale, lit = view.place(times(sun, EARTH_KM));
    const glow = view.pen.createRadialGradient(...lit, 0, ...lit, 1.5 * radius);
    glow.addColorStop(0, dot(sun, view.eye) > 0 ? "#4f8fd6" : "#27507f");
    glow.addColorStop(1, "#17263c");
    view.dot([0, 0, 0], radius, glow);
    orbit.slice(1).forEach((p, i) => view.path([orbit[i], p], shows(p) ? "#dde4ee" : "#dde4ee22"));
    for (const p of others) if (shows(p)) view.dot(p, 5, OTHER);
    for (const p of inSight) view.path([r, add(r, p)], shows(r) ? OTHER : `${OTHER}44`);
    for (const [direction, colour, label] of [[sun, SUN, "Sun"], [AXES[2], "#8794a6", "north"]]) {
      const tip = times(direction, 0.9 * reach);
      if (shows(tip)) view.ray(times(direction, EARTH_KM), tip, colour, label);
    }
    view.dot(r, 10, shows(r) ? "#ff9d3d" : "#ff9d3d66");
  }

  const [near, far] = [...root.querySelectorAll("canvas")].map((canvas) => new View(canvas, -1.0, 0.4));
  const [button, slider, menu, caption] = ["button", "input", "select", "output"].map((tag) => root.querySelector(tag));

  function draw() {
    const index = Number(slider.value), frame = frameAt(index);
    drawCraft(near, frame);
    drawOrbit(far, frame);
    menu.value = data.phase[index];
    caption.textContent = `${data.dates[index]} UTC, day ${(frame.row.time_s / 86400).toFixed(2)}, ${frame.row.altitude_km.toFixed(0)} km up`;
  }

  let timer = null;
  function play(on) {
    clearInterval(timer);
    timer = on && setInterval(() => {
      slider.value = (Number(slider.value) + 1) % count;
      draw();
    }, 70);
    button.textContent = on ? "Pause" : "Play";
  }

  for (const phase of new Set(data.phase)) menu.add(new Option(data.phases[phase], phase));
  slider.max = count - 1;
  slider.oninput = draw;
  button.onclick = () => play(!timer);
  menu.onchange = () => {
    slider.value = data.phase.indexOf(Number(menu.value));
    draw();
  };
  draw();
})();
