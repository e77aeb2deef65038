// The craft in 3-D: its attitude, or its approach with the target, the keep-out sphere and the net.
import {button, segments} from "../lib/dom.js";
import {age, stamp} from "../lib/format.js";
import {act, picture, watch} from "../lib/link.js";

const {AXES, OTHER, add, times, minus, cross, norm, unit} = Scene;
const [FLYING, CLOSED, EMPTY] = [1, 2, 3];
const CLOSE_KEEP_OUTS = 10, KEEP_OUT = "#ffb454", NET = "#5fd3c8";

const metres = (length) => `${length.toLocaleString("en", {maximumSignificantDigits: 3})} m`;
const ring = (centre, a, b, sides = 48) => Array.from({length: sides + 1}, (_, i) =>
  add(centre, add(times(a, Math.cos(2 * Math.PI * i / sides)), times(b, Math.sin(2 * Math.PI * i / sides)))));

const partsOf = (shape, {panels_out, sail_out, panels_deg}) => Scene.facets(shape, panels_out, sail_out, panels_deg.map((each) => each ?? NaN));

function drawAttitude(view, shape, scene) {
  const state = {r_km: times(scene.r_gcrf_m, 1e-3), v: scene.v_gcrf_m_s, attitude: scene.attitude, sun: scene.to_sun_gcrf};
  const towards = Scene.drawAttitude(view, partsOf(shape, scene), state, "");
  if (scene.bearing_gcrf) towards(scene.bearing_gcrf, OTHER, scene.target_gcrf_m ? `target, ${metres(norm(scene.target_gcrf_m))}` : "target");
}

function drawNet(view, shape, {net_stage, line_out_m}, craft, heading) {
  const opened = net_stage === FLYING ? Math.min(1, line_out_m / shape.net_open_m) : 0.2;
  const centre = add(craft, times(heading, line_out_m)), across = unit(cross(heading, AXES[Math.abs(heading[2]) < 0.9 ? 2 : 0]));
  const rim = ring(centre, ...[across, cross(heading, across)].map((each) => times(each, opened * shape.net_diameter_m / 2)), 6);
  view.path([craft, centre], NET);
  view.path(rim, NET, [], `${NET}33`);
  for (const corner of rim) view.path([centre, corner], NET);
}

function drawApproach(view, shape, scene) {
  const toLocal = Scene.orbitFrame(scene.r_gcrf_m, scene.v_gcrf_m_s), toGcrf = Scene.turning(scene.attitude);
  const offset = toLocal(scene.target_gcrf_m), range = norm(offset), keepOut = shape.keep_out_m ?? 0;
  const beyond = Math.max(0, range - keepOut) / 2, reach = 1.3 * (keepOut + beyond) + shape.size_m[0];
  const target = times(unit(offset), beyond), craft = minus(target, offset);
  view.clear(reach, "");
  if (keepOut) {
    view.path(ring(target, times(view.right, keepOut), times(cross(view.eye, view.right), keepOut)), KEEP_OUT, [], `${KEEP_OUT}12`);
    view.path(ring(target, times(AXES[0], keepOut), times(AXES[1], keepOut)), `${KEEP_OUT}77`, [6, 8]);
    const top = add(target, times(cross(view.eye, view.right), keepOut));
    view.ray(top, top, KEEP_OUT, `keep-out, ${metres(keepOut)}`);
  }
  view.path([craft, target], "#8794a6", [4, 8]);
  if ([FLYING, CLOSED, EMPTY].includes(scene.net_stage)) drawNet(view, shape, scene, craft, unit(offset));
  const enlarged = Math.max(1, 0.22 * reach / norm(shape.size_m));
  Scene.drawPlates(view, partsOf(shape, scene), (p) => add(craft, times(toLocal(toGcrf(p)), enlarged)));
  view.dot(target, 8, OTHER);
  view.label(minus(target, times(cross(view.eye, view.right), Math.min(keepOut, 0.3 * reach))), `target, ${metres(range)}`);
  return enlarged > 1.5 ? ` Craft enlarged ${enlarged.toFixed(0)}×.` : "";
}

// Draws the picture's `key`. Gives what shows an earlier frame instead.
export function showCraft(panel, key) {
  const [canvas, caption] = ["canvas", "p"].map((tag) => panel.querySelector(tag));
  const view = new Scene.View(canvas, -1.25, 0.35, draw);
  const latest = button("link", "Back to the latest", () => show(null));
  let chosen = null, earlier = null;
  const mark = segments(panel.querySelector(".segments"), [["attitude", "Attitude"], ["approach", "Approach"]], (name) => {
    chosen = name;
    draw();
  });

  function draw() {
    if (!picture.briefing || !canvas.clientHeight) return;
    const scene = earlier ?? picture[key], {shape} = picture.briefing, range = scene?.target_gcrf_m && norm(scene.target_gcrf_m);
    const name = chosen ?? (range && range < CLOSE_KEEP_OUTS * (shape.keep_out_m ?? 15) ? "approach" : "attitude");
    mark(name);
    Object.assign(canvas, {width: 2 * canvas.clientWidth, height: 2 * canvas.clientHeight});
    view.clear(1, "");
    let remark = "";
    if (!scene) remark = key === "scene" ? "Nothing has come down yet." : "The flight has not begun.";
    else if (!(scene.attitude && scene.r_gcrf_m && scene.v_gcrf_m_s)) remark = " The craft does not know its attitude.";
    else if (name === "attitude") drawAttitude(view, shape, scene);
    else remark = range ? drawApproach(view, shape, scene) : " No target is in range.";
    const when = !scene ? [] : earlier ? [`${stamp(scene.time_s)}. `, latest] : [age(scene.time_s), " old."];
    caption.replaceChildren(...when, remark);
  }

  function show(scene) {
    earlier = scene;
    draw();
  }

  watch(["briefing", key], () => earlier || draw());
  new ResizeObserver(draw).observe(canvas);
  return async (time_s) => show(await act("scene_at", {time_s}));
}
