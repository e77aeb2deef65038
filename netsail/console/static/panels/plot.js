// One channel through time, as far as it has come down. A click shows that frame in the 3-D view.
import {byId, segments, setText} from "../lib/dom.js";
import {isoTime} from "../lib/format.js";
import {ask, picture, watch} from "../lib/link.js";

const SPANS = [[3 * 3600, "3 h"], [86400, "1 d"], [7 * 86400, "7 d"], [0, "All"]];
const REST_MS = 400;

const loaded = new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), {src: "plotly.js", onload})));
const date = (time_s) => isoTime(time_s).slice(0, -1);

function figure(channel, {times_s, values}, since_s) {
  const style = getComputedStyle(document.documentElement), colour = (name) => style.getPropertyValue(`--${name}`);
  const axis = {gridcolor: colour("rule"), zeroline: false, automargin: true, fixedrange: true};
  const {low, high} = picture.telemetry[channel.name];
  const limits = [["low limit", low], ["high limit", high]].filter(([, y]) => y !== null).map(([text, y]) => ({
    type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: {color: colour("bad"), width: 1, dash: "dash"},
    label: {text, textposition: "start", yanchor: text[0] === "l" ? "bottom" : "top", font: {size: 11, color: colour("bad")}},
  }));
  const states = channel.states.length ? {tickvals: [...channel.states.keys()], ticktext: channel.states, range: [-0.3, channel.states.length - 0.7]} : {};
  const nothing = {text: "No reading has come down in this span", showarrow: false, xref: "paper", yref: "paper", x: 0.5, y: 0.5};
  const empty = values.every((value) => value === null);
  return {
    data: [{
      x: times_s.map(date), y: values, customdata: times_s, mode: "lines", hovertemplate: "%{x|%m-%d %H:%M:%S}: %{y:.4g}<extra></extra>",
      line: {color: colour("accent"), width: 1.5, shape: channel.states.length ? "hv" : "linear"},
    }, {
      x: times_s.slice(-1).map(date), y: values.slice(-1), customdata: times_s.slice(-1), mode: "markers", hoverinfo: "skip",
      marker: {color: colour("accent"), size: 6}, cliponaxis: false,
    }],
    layout: {
      margin: {l: 36, r: 14, t: 8, b: 22}, paper_bgcolor: "#0000", plot_bgcolor: "#0000", hovermode: "x", dragmode: false, showlegend: false,
      font: {family: "system-ui, sans-serif", size: 11, color: colour("muted")}, shapes: empty ? [] : limits, annotations: empty ? [nothing] : [],
      xaxis: {
        ...axis, type: "date", range: [date(since_s), date(Math.max(picture.time_s, since_s + 60))], nticks: 5, tickangle: 0,
        tickformat: picture.time_s - since_s > 2 * 86400 ? "%m-%d" : "%H:%M", visible: !empty,
      },
      yaxis: {...axis, ...states, nticks: 5, visible: !empty},
    },
    config: {displayModeBar: false},
  };
}

// Gives what chooses the channel.
export function showPlot(pickMoment) {
  const chosen = {channel: "charge", span_s: SPANS[0][0], ...JSON.parse(sessionStorage.getItem("plot"))};
  const element = byId("plot"), markSpan = segments(byId("spans"), SPANS, (span_s) => choose({span_s}));
  let busy = false, due = false, listening = false;

  async function draw() {
    const channels = picture.briefing.subsystems.flatMap(({channels}) => channels);
    const channel = channels.find(({name}) => name === chosen.channel) ?? channels[0];
    setText(byId("plot-title"), channel.unit ? `${channel.label}, ${channel.unit}` : channel.label);
    markSpan(chosen.span_s);
    for (const row of document.querySelectorAll("#telemetry tr[id]")) row.classList.toggle("chosen", row.id === `channel-${channel.name}`);
    const since_s = chosen.span_s && Math.max(0, picture.time_s - chosen.span_s);
    const [series] = await Promise.all([ask("history", {channel: channel.name, since_s}), loaded]);
    await Plotly.react(element, figure(channel, series, since_s));
    if (!listening) element.on("plotly_click", ({points}) => pickMoment(points[0].customdata));
    listening = true;
  }

  // One at a time, with a rest in between, so that the page stays free for clicks.
  async function refresh() {
    due = true;
    if (busy || !picture.briefing) return;
    for (busy = true; due; await new Promise((resume) => setTimeout(resume, REST_MS))) {
      due = false;
      await draw().catch(() => {});  // the masthead tells of a lost connection
    }
    busy = false;
  }

  function choose(change) {
    sessionStorage.setItem("plot", JSON.stringify(Object.assign(chosen, change)));
    draw().catch(() => {});
  }

  watch(["briefing", "time_s", "link"], refresh);
  addEventListener("theme", refresh);
  new ResizeObserver(() => listening && Plotly.Plots.resize(element)).observe(element);
  return (channel) => choose({channel});
}
