// Building elements. Text only ever becomes a text node, so no name can become markup.

export const byId = (id) => document.getElementById(id);

// `spec` is a tag with classes, as in "td.number". An object among the contents sets properties.
export function h(spec, ...contents) {
  const [tag, ...classes] = spec.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const each of contents.flat()) {
    if (each?.constructor === Object) Object.assign(element, each);
    else if (each || each === 0) element.append(each);
  }
  return element;
}

export const button = (spec, label, onclick, more = {}) => h(`button.${spec}`, label, {type: "button", onclick, ...more});

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function fill(list, items, emptyText) {
  const empty = list.tagName === "UL" ? h("li.empty", emptyText) : h("tr", h("td.empty", emptyText, {colSpan: 5}));
  list.replaceChildren(...(items.length ? items : [empty]));
}

// Buttons of which one is pressed. Gives what marks it.
export function segments(group, labels, choose) {
  const buttons = [...labels].map(([value, label]) => [value, button("", label, () => choose(value))]);
  group.append(...buttons.map(([, each]) => each));
  return (chosen) => buttons.forEach(([value, each]) => each.ariaPressed = value === chosen);
}

const SIGNS = {good: "✓", mixed: "!", bad: "✕", alarm: "!", waiting: "…", sent: "↑", none: "–"};

// A state as a sign and a word, so that it never rests on colour.
export const badge = (tone, word) => h(`span.badge.${tone}`, sign(tone), word);
export const sign = (tone) => h(`i.sign.${tone}`, SIGNS[tone], {ariaHidden: true});

export function toast(text) {
  const note = h("p", sign("bad"), h("span", text), button("quiet", "Dismiss", () => note.remove()));
  byId("toasts").replaceChildren(note);
  setTimeout(() => note.remove(), 15000);
}
