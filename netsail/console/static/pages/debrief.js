// The debrief: what happened, beside what was seen and done.
import {headline, sectionBody} from "../lib/content.js";
import {byId, h, setText} from "../lib/dom.js";
import {act, watch} from "../lib/link.js";

byId("finish").onclick = async () => {
  byId("finish").disabled = true;
  await act("finish");
  byId("finish").disabled = false;
};

watch(["clock"], ({briefing}) => briefing || byId("debrief").replaceChildren(h("p.empty", "There is no drill to debrief.")));
watch(["true_finished", "true_folder"], async ({true_finished, true_folder}) => {
  byId("pending").hidden = true_finished;
  setText(byId("pending-folder"), true_folder);
  const debrief = true_finished && await act("debrief");
  byId("debrief").replaceChildren(...debrief ? [
    headline(debrief.overview),
    h("p", "The run is saved in ", h("code", true_folder), ". ", h("a", "Open its report", {href: `results#${new URLSearchParams({first: true_folder})}`})),
    ...debrief.sections.map((section) => h("section.panel", h("header", h("h2", section.title)), h("div.padded", sectionBody(section)))),
  ] : []);
});
