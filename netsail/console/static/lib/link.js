// The socket. `picture` is what the server has shown this role, and all that a drill's page knows.
import {byId, setText, toast} from "./dom.js";

export const picture = {};

const SLOW_MS = 1500, RETRY_MS = 1000;
const watchers = [], waiting = new Map();
let opened, lastId = 0, heardAt = performance.now();

// Draws whenever one of the keys changes, once all of them are there.
export function watch(keys, draw) {
  watchers.push({keys, draw});
  if (keys.every((key) => key in picture)) draw(picture);
}

export async function ask(action, given = {}) {
  const socket = await opened, id = ++lastId;
  if (socket.readyState !== WebSocket.OPEN) throw {where: "", text: "The console is not connected."};
  if (!waiting.size) heardAt = performance.now();
  socket.send(JSON.stringify({id, action, with: given}));
  return new Promise((resolve, reject) => waiting.set(id, {resolve, reject}));
}

// As `ask`, but it shows a refusal itself, and then gives undefined.
export const act = (action, given) => ask(action, given).catch((error) => toast(error.text));

function receive({data}) {
  const message = JSON.parse(data);
  heardAt = performance.now();
  if (message.picture) {
    Object.assign(picture, message.picture);
    for (const {keys, draw} of watchers) {
      if (keys.some((key) => key in message.picture) && keys.every((key) => key in picture)) draw(picture);
    }
  } else {
    const {resolve, reject} = waiting.get(message.id);
    waiting.delete(message.id);
    message.error ? reject(message.error) : resolve(message.result);
  }
}

function connect() {
  const socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
  opened = new Promise((resolve) => {
    socket.onopen = () => {
      document.body.classList.remove("cut-off");
      resolve(socket);
    };
    socket.onclose = () => {
      document.body.classList.add("cut-off");
      for (const {reject} of waiting.values()) reject({where: "", text: "The connection to the console was lost."});
      waiting.clear();
      resolve(socket);
      setTimeout(connect, RETRY_MS);
    };
  });
  socket.onmessage = receive;
}

function connectionNote() {
  if (document.body.classList.contains("cut-off")) return "Not connected. Start netsail serve again, and open the address that it prints.";
  const expecting = waiting.size || picture.clock?.running || picture.clock?.awaited;
  return expecting && performance.now() - heardAt > SLOW_MS ? "Working… (only a first flight takes minutes, to compile)" : "";
}

connect();
setInterval(() => setText(byId("connection"), connectionNote()), 500);
watch(["briefing"], ({briefing}) => setText(byId("craft"), briefing.craft));
