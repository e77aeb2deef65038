// The form of a scenario, as `form.py` describes it: a list of its tables, and the keys of the chosen one.
import {button, byId, h, setText} from "../lib/dom.js";

const STATED = "stated", TEXT = "text", MOST_FOUND = 80;

const isStated = (field) => field.kind === "list" ? field.count !== null : field.value !== "";
const titleOf = (key) => key || "top level";

export class ScenarioForm {
  #tables = []; #text = ""; #derived = {}; #chosen = sessionStorage.getItem("table") ?? STATED; #edit; #rewrite;

  // `edit` takes a key, its value as TOML or null, and whether that is being typed. `rewrite` takes the whole text. Both give a promise.
  constructor(edit, rewrite) {
    [this.#edit, this.#rewrite] = [edit, rewrite];
    byId("search").oninput = () => this.draw();
  }

  // The keys are not drawn again, since one of them may be in use.
  take(tables, text) {
    [this.#tables, this.#text] = [tables, text];
    this.#drawList();
  }

  // What the loader fills in to suit the craft.
  showDerived(derived) {
    this.#derived = derived;
    for (const input of byId("form").querySelectorAll("input")) input.placeholder = derived[input.name] ?? input.dataset.default;
  }

  // `where` is that of an error, and ends in its key.
  blame(where) {
    for (const input of byId("form").querySelectorAll("[name]")) input.ariaInvalid = `${where}.`.includes(`, ${input.name}.`);
  }

  draw() {
    const sought = byId("search").value.trim().toLowerCase();
    const pick = (wanted) => this.#tables.map((table) => ({...table, fields: table.fields.filter(wanted)})).filter(({fields}) => fields.length);
    const own = this.#tables.filter(({key}) => key === this.#chosen);
    this.#drawList();
    if (sought) {
      let room = MOST_FOUND;
      this.#drawTables("Found", pick(({key, help}) => sought.split(/\s+/).every((word) => `${key} ${help}`.toLowerCase().includes(word)) && room-- > 0));
    } else if (this.#chosen === TEXT) {
      setText(byId("form-title"), "The file");
      byId("form").replaceChildren(h("textarea", {value: this.#text, spellcheck: false, ariaLabel: "The scenario as TOML", oninput: ({target}) => this.#rewrite(this.#text = target.value)}));
    } else if (own.length) {
      this.#drawTables("Every key of the table", own);
    } else {
      this.#drawTables("Stated keys", pick((field) => field.kind !== "list" && isStated(field)));
    }
  }

  #drawList() {
    const entry = (key, label, depth, count) => {
      const choice = button("", [h("span", label), count > 0 && h("span.aside", count)], () => this.#choose(key), {ariaCurrent: key === this.#chosen});
      choice.style.setProperty("--depth", depth);
      return choice;
    };
    const keys = new Set(this.#tables.map(({key}) => key));
    byId("tables").replaceChildren(entry(STATED, "Stated keys", 0), entry(TEXT, "The file as text", 0), h("hr"), ...this.#tables.map(({key, fields}) => {
      const above = key.split(".").map((_, end, parts) => parts.slice(0, end).join(".")).filter((each) => each && keys.has(each));
      return entry(key, titleOf(above.length ? key.slice(above.at(-1).length + 1) : key), above.length, fields.filter(isStated).length);
    }));
  }

  #choose(key) {
    sessionStorage.setItem("table", this.#chosen = key);
    byId("search").value = "";
    this.draw();
    byId("form").scrollTop = 0;
  }

  #drawTables(title, tables) {
    setText(byId("form-title"), title);
    byId("form").replaceChildren(...tables.map(({key, help, fields, removable}) => h("fieldset",
      h("legend", titleOf(key), removable && button("link", "Remove", () => this.#reshape(key, null))),
      help && h("p.aside", help),
      fields.map((field) => field.kind === "list" ? this.#list(field) : this.#field(field)),
    )));
    if (!tables.length) byId("form").append(h("p.empty", "No key matches."));
  }

  #field(field) {
    const {key, kind, unit, bounds, help, choices, value} = field;
    const input = choices.length
      ? h("select", new Option(field.default && `${field.default} (default)`, ""), [...new Set([...choices, value])].filter(Boolean).map((each) => new Option(each)))
      : h("input", {placeholder: this.#derived[key] ?? field.default, spellcheck: false, autocomplete: "off"});
    Object.assign(input, {name: key, value, oninput: () => {
      const typed = input.value.trim();
      this.#edit(key, typed === "" ? null : kind === "text" ? JSON.stringify(typed) : typed, true);
    }});
    input.dataset.default = field.default;
    return h("label.key", h("code", key.split(".").at(-1)), input, h("span", unit), h("span.aside.number", bounds), help && h("small", help));
  }

  #list({key, help, count, default_count, longer}) {
    const defaults = count === null && default_count > 0;
    return h("div.key", h("code", key.split(".").at(-1)),
      h("span", defaults ? `${default_count} by default ` : `${count ?? 0} listed `,
        button("small", defaults ? "Edit them" : "Add one", () => this.#reshape(key, longer, `${key}.${count ?? 0}`))),
      help && h("small", help));
  }

  async #reshape(key, value, next = STATED) {
    await this.#edit(key, value);
    this.#choose(next);
  }
}
