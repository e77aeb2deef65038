// The design view. The draft is the scenario's text, which this tab keeps through a reload.
import {headline, sectionBody, tiles, verdict} from "../lib/content.js";
import {byId, h, setText} from "../lib/dom.js";
import {act, ask} from "../lib/link.js";
import {ScenarioForm} from "../panels/scenario_form.js";

const PAUSE_MS = 200;
const kept = JSON.parse(sessionStorage.getItem("design"));
let draft = kept?.draft, savedText = kept?.savedText, edits = Promise.resolve(), timer, typing, checks = Promise.resolve();

// Edits are made one after another, each on the text that the last one left.
const inTurn = (change) => edits = edits.then(change).then(take, showProblem);
const form = new ScenarioForm(
  (key, value, isTyped) => inTurn(() => ask("edit", {draft: isTyped ? beforeTyping(key) : draft, key, value})),
  (text) => inTurn(() => ask("form", {draft: keep({...draft, text})})),
);

// Each keystroke in a key is made on the draft from before the first, so that blanking it in between loses no comment.
function beforeTyping(key) {
  if (typing?.key !== key || typing.left !== draft) typing = {key, before: draft};
  typing.left = null;
  return typing.before;
}

function keep(changed) {
  draft = changed;
  sessionStorage.setItem("design", JSON.stringify({draft, savedText}));
  setText(byId("saved"), draft.text === savedText ? "" : "Not saved");
  return draft;
}

function take(answer) {
  form.take(answer.tables, keep(answer.draft).text);
  if (typing?.left === null) typing.left = draft;
  setText(byId("checking"), "Updating…");
  clearTimeout(timer);
  timer = setTimeout(() => checks = checks.then(check), PAUSE_MS);
}

function showProblem({where, text}) {
  clearTimeout(timer);
  byId("problem").replaceChildren(verdict("bad", text));
  byId("budgets").classList.add("outdated");
  setText(byId("checking"), "");
  form.blame(where);
}

// The basis of each budget goes under its name, for want of room beside it.
function withBasisBelow(section) {
  const body = sectionBody({...section, columns: section.columns.slice(0, -1), rows: section.rows.map((row) => row.slice(0, -1))});
  const rows = body.find((each) => each.querySelector?.("table")).querySelectorAll("tbody tr");
  section.rows.forEach((row, index) => rows[index].after(h("tr.basis", h("td", row.at(-1)[0], {colSpan: row.length - 1}))));
  return body;
}

async function check() {
  const checked = draft;
  try {
    const {overview, sections: [budgets, ...others], derived} = await ask("check", {draft});
    if (checked.text !== draft.text) return;
    const open = [...byId("budgets").querySelectorAll("details")].map((each) => each.open);
    byId("budgets").replaceChildren(h("div", headline(overview), overview.lines.map(([text, tone]) => verdict(tone, text)),
      tiles(overview.facts), withBasisBelow(budgets),
      others.map((each, index) => h("details", {open: open[index] ?? false}, h("summary", each.title), sectionBody(each)))));
    byId("budgets").classList.remove("outdated");
    byId("problem").replaceChildren();
    setText(byId("checking"), "");
    form.blame("");
    form.showDerived(derived);
  } catch (error) {
    if (checked.text === draft.text) showProblem(error);
  }
}

async function open(scenario) {
  const answer = await act("open", {scenario});
  if (!answer) return;
  savedText = answer.draft.text;
  take(answer);
  byId("save-form").elements.file.value = draft.file;
  form.draw();
}

async function listScenarios() {
  const {bundled, scenarios} = await ask("files");
  const group = (label, names) => names.length ? h("optgroup", {label}, names.map((name) => new Option(name))) : "";
  byId("open").replaceChildren(new Option("a scenario…", ""), group("In this folder", scenarios), group("Bundled", bundled));
}

async function save(file) {
  let answer = await act("save", {draft, file});
  if (answer?.exists && confirm(`${file} exists. Replace it?`)) answer = await act("save", {draft, file, replace: true});
  if (!answer?.file) return;
  savedText = draft.text;
  keep({...draft, file: answer.file});
  setText(byId("saved"), `Saved as ${answer.file}`);
  listScenarios();
}

// Waits for the edits, and keeps the button down while the server works.
const working = (button, work) => async (event) => {
  event.preventDefault();
  button.disabled = true;
  await edits;
  await work(event.target.elements);
  button.disabled = false;
};

byId("open").onchange = ({target}) => {
  if (draft.text === savedText || confirm("Discard the changes that are not saved?")) open(target.value);
  target.value = "";
};
byId("save-form").onsubmit = working(byId("save-form").querySelector("button"), ({file}) => save(file.value.trim()));
byId("rehearse-form").onsubmit = working(byId("rehearse-form").querySelector("button"), async ({seed}) => {
  const hidden_fault = seed.value === "" ? null : Number(seed.value);
  if (await act("rehearse", {draft, hidden_fault}) === undefined) return;
  location.href = hidden_fault === null ? "./" : document.querySelector("nav a[target]").href;
});
byId("fly").onclick = working(byId("fly"), async () => {
  const first = await act("fly", {draft}), second = sessionStorage.getItem("flown") ?? "";
  if (!first) return;
  sessionStorage.setItem("flown", first);
  location.href = `results#${new URLSearchParams({first, second})}`;
});

listScenarios();
if (draft) {
  byId("save-form").elements.file.value = draft.file;
  form.take([], draft.text);
  inTurn(() => ask("form", {draft})).then(() => form.draw());
} else {
  open(null);
}
