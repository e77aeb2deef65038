// The operator's view: only what the passes have brought down.
import {byId, h} from "../lib/dom.js";
import {duration} from "../lib/format.js";
import {showAlarms} from "../panels/alarms.js";
import {showBanner, showClock} from "../panels/clock.js";
import {offerCommands, showCommands} from "../panels/commands.js";
import {showCraft} from "../panels/craft_view.js";
import {showLog} from "../panels/log.js";
import {showMap, showPasses} from "../panels/map.js";
import {showPlot} from "../panels/plot.js";
import {showTelemetry} from "../panels/telemetry.js";

const delay = ({time_s, heard_s}) => h("td.number.aside", heard_s - time_s > 30 && `heard ${duration(heard_s - time_s)} later`);

showClock("phase");
showBanner(() => [h("b", "The drill is over."), " The terminal has the debrief's address."]);
showTelemetry(showPlot(showCraft(byId("craft-view"), "scene")));
showLog("log", delay, "The craft's log comes down in the first pass. Press Run, or go to the next pass.");
showAlarms(true);
offerCommands();
showCommands(true);
showPasses();
showMap();
