// The command queue, and the form that adds to it.
import {badge, button, byId, fill, h} from "../lib/dom.js";
import {stamp, words} from "../lib/format.js";
import {act, watch} from "../lib/link.js";

const FOR_THE_CRAFT = {safe_mode: "Safe mode", go: "Go", retreat: "Retreat", abandon: "Abandon target", dispose: "Dispose"};
const FOR_A_DEVICE = {restart: "Restart", switch_to_spare: "Switch to spare", switch_off: "Switch off"};
const TONES = {waiting: "waiting", sent: "sent", confirmed: "good", refused: "bad", withdrawn: "none"};

export function showCommands(mayWithdraw) {
  watch(["commands"], ({commands}) => fill(byId("commands"), commands.toReversed().map(({number, text, state, since_s}) =>
    h("li.line", h("b", text), badge(TONES[state], state),
      state === "waiting" && mayWithdraw ? button("small", "Withdraw", () => act("withdraw", {number})) : h("span.aside", stamp(since_s))),
  ), "None has been entered."));
}

export function offerCommands() {
  const form = byId("command-form"), {command, device} = form.elements;
  command.append(...Object.entries({...FOR_THE_CRAFT, ...FOR_A_DEVICE}).map(([name, label]) => new Option(label, name)));
  command.onchange = () => device.hidden = !(command.value in FOR_A_DEVICE);
  command.onchange();
  watch(["briefing"], ({briefing}) => device.replaceChildren(...briefing.devices.map((name) => new Option(words(name), name))));
  form.onsubmit = (event) => {
    event.preventDefault();
    act("command", {name: command.value, device: device.hidden ? null : device.value});
  };
}
