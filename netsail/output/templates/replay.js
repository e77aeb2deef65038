// Two orthographic views on plain canvases: the craft in its orbit frame, and its orbit about the Earth.
(() => {
  const root = document.getElementById("replay");
  const data = JSON.parse(root.querySelector("script").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer;
  const values = new Float32Array(bytes(data.frames));
  const satellites = new Int16Array(bytes(data.satellites_km));
  const count = data.dates.length;
  const {AXES, EARTH_KM, SUN, OTHER, add, times, minus, dot, cross, norm, unit, View} = Scene;
  const MU = 398600.4, NEAREST = 3;

  function frameAt(index) {
    const row = Object.fromEntries(data.columns.map((name, i) => [name, values[index * data.columns.length + i]]));
    const r = [row.x_gcrf_km, row.y_gcrf_km, row.z_gcrf_km], v = [row.vx_gcrf_km_s, row.vy_gcrf_km_s, row.vz_gcrf_km_s];
    const up = unit(r), normal = unit(cross(r, v));
    const others = [], width = satellites.length / count;
    for (let at = index * width; at < (index + 1) * width; at += 3) others.push([...satellites.subarray(at, at + 3)]);
    const inSight = others.map((p) => minus(p, r)).filter((p) => dot(p, up) > 0).sort((a, b) => norm(a) - norm(b));
    const sun = [row.sun_x, row.sun_y, row.sun_z];
    const offset = [[up, row.radial_m], [cross(normal, up), row.along_track_m], [normal, row.cross_track_m]];
    const target = offset.reduce((sum, [axis, length]) => minus(sum, times(axis, length)), [0, 0, 0]);
    return {row, r, v, sun, others, target, inSight: inSight.slice(0, NEAREST)};
  }

  function drawCraft(view, {row, r, v, sun, target, inSight}) {
    const parts = Scene.facets(data.shape, row.wings_out, row.sail_out, data.shape.hinged.map((_, i) => row[`panel_${i}_deg`]));
    const attitude = [row.qx, row.qy, row.qz, row.qw];
    const towards = Scene.drawAttitude(view, parts, {r_km: r, v, attitude, sun}, "Attitude, in the orbit frame");
    for (const p of inSight) towards(p, OTHER, `${norm(p).toFixed(0)} km`);
    if (!isNaN(target[0])) towards(target, OTHER, `target, ${norm(target).toLocaleString("en", {maximumSignificantDigits: 3})} m`);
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

  const [near, far] = [...root.querySelectorAll("canvas")].map((canvas) => new View(canvas, -1.0, 0.4, draw));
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
