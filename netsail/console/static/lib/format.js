// Times and readings as the console words them. Times are seconds since the epoch.
import {h} from "./dom.js";
import {picture, watch} from "./link.js";

export function duration(span_s) {
  const [length, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([length]) => span_s >= 2 * length) ?? [1, "s"];
  return `${(Math.max(0, span_s) / length).toFixed(length > 60 && span_s < 100 * length ? 1 : 0)} ${unit}`;
}

// Counted from the present, so that leap seconds long past do not show.
export const isoTime = (time_s) =>
  new Date(Date.parse(picture.time.replace(":60.", ":59.")) + Math.round(1e3 * (time_s - picture.time_s))).toISOString();

export const stamp = (time_s) => isoTime(time_s).slice(5, 19).replace("T", " ");
export const words = (name) => name.replaceAll("_", " ");

export function reading({places, states}, value) {
  if (value === null || value === undefined) return "–";
  if (states.length) return states[value] ?? String(value);
  const digits = places === null ? {maximumSignificantDigits: 4} : {minimumFractionDigits: places, maximumFractionDigits: places};
  return value.toLocaleString("en", {...digits, signDisplay: "negative"}).replace("-", "−");
}

// How long ago a moment was. It keeps itself up to date.
export function age(time_s) {
  const element = h("span", duration(picture.time_s - time_s));
  element.dataset.since = time_s;
  return element;
}

watch(["time_s"], ({time_s}) => {
  for (const each of document.querySelectorAll("[data-since]")) each.textContent = duration(time_s - each.dataset.since);
});
