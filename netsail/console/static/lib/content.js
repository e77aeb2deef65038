// Findings and tables, as `content.py` sends them.
import {h, sign} from "./dom.js";

const SIGNED = ["good", "mixed", "bad"];

export const verdict = (tone, ...text) => h(`p.verdict.${tone}`, SIGNED.includes(tone) && sign(tone), h("span", ...text));

export const headline = ({outcome, headline, tone}) =>
  verdict(tone, outcome && h("b", `${outcome[0].toUpperCase()}${outcome.slice(1)}. `), outcome ? headline : h("b", headline));

export const tiles = (facts) =>
  h("dl.tiles", facts.map(([name, value]) => h(value.length > 30 ? "div.whole" : "div", h("dt", name), h("dd", value))));

const cell = ([text, tone]) =>
  h(`td.${tone}.${text.length < 20 ? "nowrap" : ""}`, SIGNED.includes(tone) && sign(tone), text);

export const table = (columns, rows) =>
  h("table.findings", h("thead", h("tr", columns.map((name) => h("th", name)))), h("tbody", rows.map((row) => h("tr", row.map(cell)))));

export const sectionBody = ({columns, rows, lines, note}) => [
  ...lines.map(([text]) => h("p", text)),
  rows.length > 0 && h("div.scroll", table(columns, rows)),
  note && h("p.aside", note),
];
