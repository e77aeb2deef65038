// Orthographic 3-D views on a plain canvas, for the reports and the console.
const Scene = (() => {
  const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], COLOURS = ["#ff6b6b", "#5fd38d", "#6cb2ff"];
  const SUN = "#ffd24a", OTHER = "#d79bff";
  const EARTH_KM = 6378;

  const add = (a, b) => a.map((x, i) => x + b[i]);
  const times = (a, k) => a.map((x) => x * k);
  const minus = (a, b) => add(a, times(b, -1));
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const norm = (a) => Math.hypot(...a);
  const unit = (a) => times(a, 1 / (norm(a) || 1));

  // From body axes to GCRF, by a quaternion with its scalar last.
  const turning = ([x, y, z, w]) => (p) => {
    const twice = times(cross([x, y, z], p), 2);
    return add(add(p, times(twice, w)), cross([x, y, z], twice));
  };

  // From GCRF to along the track, along the orbit's normal, and up.
  function orbitFrame(r, v) {
    const up = unit(r), normal = unit(cross(r, v)), along = cross(normal, up);
    return (p) => [dot(p, along), dot(p, normal), dot(p, up)];
  }

  class View {
    constructor(canvas, yaw, pitch, redraw) {
      Object.assign(this, {canvas, yaw, pitch, pen: canvas.getContext("2d")});
      Object.assign(canvas.style, {width: "100%", borderRadius: "4px", cursor: "grab", touchAction: "pan-y"});
      canvas.onpointermove = (event) => {
        if (!event.buttons) return;
        this.yaw -= event.movementX / 150;
        this.pitch = Math.max(-1.5, Math.min(1.5, this.pitch + event.movementY / 150));
        redraw();
      };
    }
    clear(reach, title) {
      const {pen, canvas, yaw, pitch} = this;
      this.eye = [Math.cos(pitch) * Math.cos(yaw), Math.cos(pitch) * Math.sin(yaw), Math.sin(pitch)];
      this.labels = [];
      this.right = [-Math.sin(yaw), Math.cos(yaw), 0];
      this.scale = Math.min(canvas.width, canvas.height) / 2 / reach;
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
      this.label(to, label);
    }
    // Away from the centre, inside the canvas, and clear of the labels before it.
    label(p, text) {
      const {pen, canvas: {width, height}} = this, half = pen.measureText(text).width / 2, [across, down] = this.place(p);
      const x = Math.max(half, Math.min(width - half, across)), away = down < height / 2 ? -1 : 1;
      const lines = [0, 1, -1, 2, -2].map((count) => Math.max(22, Math.min(height - 6, down + 8 + away * (20 + 26 * count))));
      const isFree = (y) => this.labels.every((other) => Math.abs(other.y - y) > 23 || Math.abs(other.x - x) > other.half + half + 4);
      const y = lines.find(isFree) ?? lines[0];
      this.labels.push({x, y, half});
      pen.fillText(text, x, y);
    }
  }

  const plate = (centre, a, b) => [add(a, b), minus(a, b), times(add(a, b), -1), minus(b, a)].map((p) => add(centre, p));

  // The craft's plates in body axes, each as its corners and its colour.
  function facets({size_m, wings, hinged, sail_m2}, wingsOut, sailOut, panels_deg) {
    const half = AXES.map((axis, i) => times(axis, size_m[i] / 2));
    const all = [0, 1, 2].flatMap((i) =>
      [1, -1].map((side) => [plate(times(half[i], side), half[(i + 1) % 3], half[(i + 2) % 3]), "#8d99a9"]));
    for (const {centre_m, normal, area_m2} of wingsOut ? wings : []) {
      const across = unit(cross(normal, Math.abs(normal[0]) < 0.9 ? AXES[0] : AXES[1]));
      const length = Math.max(size_m[0], Math.sqrt(area_m2));
      all.push([plate(centre_m, times(cross(normal, across), length / 2), times(across, area_m2 / length / 2)), "#2b5fb0"]);
    }
    hinged.forEach(({at_m, span_m, normal, width_m}, i) => {
      const angle = (panels_deg[i] * Math.PI) / 180;
      const span = add(times(span_m, Math.cos(angle) / 2), times(normal, (norm(span_m) * Math.sin(angle)) / 2));
      const centre = add(add(at_m, span), times(normal, 0.002));
      if (!isNaN(angle)) all.push([plate(centre, span, times(unit(cross(span_m, normal)), width_m / 2)), "#2b5fb0"]);
    });
    const side = Math.sqrt(sail_m2 * sailOut) / 2;
    if (side) all.push([plate(times(half[0], -1.01), times(AXES[1], side), times(AXES[2], side)), "#c9d3df66"]);
    return all;
  }

  function drawPlates(view, parts, place) {
    const depth = ([corners]) => corners.reduce((sum, p) => sum + dot(place(p), view.eye), 0) / corners.length;
    for (const [corners, fill] of parts.toSorted((a, b) => depth(a) - depth(b))) view.path(corners.map(place), "#dde4ee", [], fill);
  }

  // The craft in its orbit frame, with the Sun. Gives what draws a labelled ray towards a vector in GCRF.
  function drawAttitude(view, parts, {r_km, v, attitude, sun}, title) {
    const toLocal = orbitFrame(r_km, v), toGcrf = turning(attitude), body = (p) => toLocal(toGcrf(p)), centre = [0, 0, 0];
    const corners = parts.flatMap(([each]) => each.map(norm));
    const roomy = view.canvas.height > 600, reach = (roomy ? 1.7 : 1.3) * Math.max(...corners, 2 * corners[0]);
    view.clear(reach, title);
    const directions = roomy ? [["along track", 0], ["orbit normal", 1], ["zenith", 2]] : [["zenith", 2]];
    for (const [name, i] of directions) view.ray(centre, times(AXES[i], 0.85 * reach), "#8794a6", name, [10, 8]);
    drawPlates(view, parts, body);
    [..."xyz"].forEach((name, i) => view.ray(centre, times(body(AXES[i]), 0.55 * reach), COLOURS[i], name));
    const towards = (p, colour, label, share = 0.7) =>
      view.ray(times(unit(toLocal(p)), 0.4 * reach), times(unit(toLocal(p)), share * reach), colour, label);
    const eclipsed = dot(r_km, sun) < 0 && norm(cross(r_km, sun)) < EARTH_KM;
    towards(sun, eclipsed ? "#a89a5c" : SUN, eclipsed ? "Sun (eclipsed)" : "Sun", 0.75);
    return towards;
  }

  return {
    AXES, EARTH_KM, SUN, OTHER, add, times, minus, dot, cross, norm, unit,
    turning, orbitFrame, View, facets, drawPlates, drawAttitude,
  };
})();
