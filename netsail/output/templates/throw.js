// Draws one throw of the net. A point is x, y, z and whether a thread has parted there; the target's follow the net's.
(() => {
  const root = document.getElementById("throw");
  const data = JSON.parse(root.querySelector("script").textContent);
  const [canvas, button, slider, clock] = ["canvas", "button", "input", "output"].map(tag => root.querySelector(tag));
  const pen = canvas.getContext("2d");
  const values = new Float32Array(Uint8Array.from(atob(data.points), letter => letter.charCodeAt(0)).buffer);
  const count = values.length / 4 / data.times_s.length;
  const frames = data.times_s.map((_, frame) =>
    Array.from({length: count}, (_, point) => values.subarray(4 * (frame * count + point), 4 * (frame * count + point + 1))));
  const mean = points => [0, 1, 2].map(axis => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  const radius = points => Math.max(...points.map(point => distance(point, mean(points))));
  const centres = frames.map(points => mean(points.slice(0, data.knots)));
  const reach = Math.max(...frames.map(points => radius(points.slice(0, data.knots))), radius(frames[0].slice(data.knots)));
  const scale = canvas.height / 2 / (1.15 * reach);
  let yaw = 0.5, pitch = 0.25, timer = null;

  function project(point, centre) {
    const [x, y, z] = [0, 1, 2].map(axis => point[axis] - centre[axis]);
    const across = x * Math.cos(yaw) + z * Math.sin(yaw), away = z * Math.cos(yaw) - x * Math.sin(yaw);
    const up = y * Math.cos(pitch) + away * Math.sin(pitch);
    return [canvas.width / 2 + scale * across, canvas.height / 2 - scale * up, away * Math.cos(pitch) - y * Math.sin(pitch)];
  }

  function stroke(points, colour, width, fill) {
    pen.beginPath();
    points.forEach(([x, y]) => pen.lineTo(x, y));
    if (fill) {
      pen.closePath();
      pen.fillStyle = fill;
      pen.fill();
    }
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke();
  }

  function faces(corners) {
    const sides = corners.length / 2, ring = [...Array(sides).keys()];
    const walls = ring.map(side => [side, (side + 1) % sides, (side + 1) % sides + sides, side + sides]);
    return [ring, ring.map(side => side + sides), ...walls].map(face => face.map(corner => corners[corner]));
  }

  function draw() {
    const frame = +slider.value, points = frames[frame];
    const flat = points.map(point => project(point, centres[frame]));
    const parts = faces(flat.slice(data.knots)).map(face => [face, "#8a4a08", 1.5, "#f0a558"]);
    data.threads.forEach(([first, second], thread) => {
      const rim = thread < data.rim;
      if (rim || !(points[first][3] && points[second][3])) {
        parts.push([[flat[first], flat[second]], rim ? "#b0356b" : "#1f6fb2", rim ? 3 : 1.3]);
      }
    });
    pen.fillStyle = "#f5f7fa";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    stroke([project([0, 0, 0], centres[frame]), flat[0]], "#667085", 1.5);
    parts.sort((a, b) => mean(b[0])[2] - mean(a[0])[2]).forEach(part => stroke(...part));
    pen.fillStyle = "#1d2733";
    for (const weight of data.weights) {
      pen.beginPath();
      pen.arc(flat[weight][0], flat[weight][1], 6, 0, 2 * Math.PI);
      pen.fill();
    }
    const bar = 10 ** Math.floor(Math.log10(reach));
    stroke([[30, canvas.height - 30], [30 + scale * bar, canvas.height - 30]], "#1d2733", 3);
    pen.font = "22px system-ui, sans-serif";
    pen.fillText(`${bar} m`, 30, canvas.height - 42);
    clock.textContent = `${data.times_s[frame].toFixed(1)} s`;
  }

  function play(on) {
    clearInterval(timer);
    timer = on ? setInterval(() => +slider.value < +slider.max ? (slider.value++, draw()) : play(false), 80) : null;
    button.textContent = on ? "Pause" : "Play";
  }

  button.onclick = () => {
    if (!timer && slider.value === slider.max) slider.value = 0;
    play(!timer);
  };
  slider.oninput = draw;
  canvas.onpointermove = event => {
    if (!event.buttons) return;
    yaw += event.movementX / 150;
    pitch += event.movementY / 150;
    draw();
  };
  const gaps = frames.map((points, frame) => distance(centres[frame], mean(points.slice(data.knots))));
  slider.max = frames.length - 1;
  slider.value = gaps.findIndex(gap => gap <= Math.max(reach / 2, Math.min(...gaps)));  // it opens on the meeting
  draw();
})();
