// Any result's report, or two side by side. The address holds the choice.
import {table} from "../lib/content.js";
import {byId, h, setText} from "../lib/dom.js";
import {act, ask} from "../lib/link.js";

const menus = ["first", "second"].map(byId);

function report(folder) {
  const frame = {title: `The report of ${folder}`, src: `report?${new URLSearchParams({folder})}`, onload: () => setText(byId("loading"), "")};
  return h("section.panel", h("header", h("h2", folder)), h("iframe", frame));
}

function part(rows, kind, title, folders) {
  const own = rows.filter(([each]) => each === kind).map(([, name, first, second]) =>
    [[name, ""], ...[first, second].map((text) => [text, kind === "finding" && first !== second ? "differs" : ""])]);
  return h("section.panel", h("header", h("h2", title)),
    h("div.scroll.padded", own.length ? table(["", ...folders], own) : h("p.empty", "None.")));
}

async function show() {
  const folders = menus.map(({value}) => value).filter(Boolean);
  history.replaceState(null, "", `#${new URLSearchParams(menus.map(({id, value}) => [id, value]))}`);
  setText(byId("loading"), folders.length ? "Building the report…" : "");
  byId("comparison").replaceChildren();
  const rows = folders.length === 2 && await act("compare", {first: folders[0], second: folders[1]});
  if (rows) byId("comparison").replaceChildren(part(rows, "finding", "Findings", folders), part(rows, "key", "Keys that differ", folders));
  byId("reports").replaceChildren(...folders.length ? folders.map(report) : [h("p.empty", "There is no result below the console's folder. Fly one in the design view.")]);
}

async function list() {
  const chosen = new URLSearchParams(location.hash.slice(1)), {results} = await ask("files");
  const folders = [...new Set([...results.map(({folder}) => folder), ...chosen.values()])].filter(Boolean);
  for (const menu of menus) {
    menu.replaceChildren(...menu.id === "second" ? [new Option("nothing", "")] : [], ...folders.map((name) => new Option(name, name)));
    menu.value = chosen.get(menu.id) || (menu.options[0]?.value ?? "");
    menu.onchange = show;
  }
  show();
}

addEventListener("hashchange", list);
list();
