// Files that are dropped on the page or chosen. They go one by one, under one progress bar, and each becomes a session.

import { address, api } from "../daemon.js";
import { button, byId, causeOf, counted, element, sentence } from "../draw.js";
import { toast } from "../toast.js";
import { addressOf } from "./session.js";
import { listSessions } from "./sessions.js";

const ASK_EVERY_MS = 400;
const UNSENT = "unsent files"; // kept for the tab, so that a reload can say what it has cut off

/** @type {File[]} */
const unsent = [];
const bar = byId("arriving-share", HTMLProgressElement);
let largest = Infinity;
let [done, total] = [0, 0];
let entered = 0; // a drag enters each element on its way
let touched = false; // since the files came: the user is at other work, which a new song must not take away

const gigabytes = () => `${largest / 2 ** 30} GB`;
const rememberUnsent = () => sessionStorage.setItem(UNSENT, JSON.stringify(unsent.map(({ name }) => name)));

/** @type {(text: string, failed: boolean) => void} */
function report(text, failed) {
  byId("reports").append(element("li", failed ? "failed" : "", text));
  byId("arrived").hidden = false;
  byId("arrived").classList.toggle("failed", Boolean(byId("reports").querySelector(".failed")));
}

function closeReports() {
  byId("reports").replaceChildren();
  byId("arrived").hidden = true;
}

/** @type {(doing: string, file: File, share?: number | null) => void} */
function showProgress(doing, file, share) {
  byId("arriving-text").textContent = `${doing} ${file.name}${total > 1 ? ` (${done + 1} of ${total})` : ""}`;
  if (share && share < 1) bar.value = share;
  else bar.removeAttribute("value");
}

/**
 * Not `fetch`, which cannot tell how far an upload has come.
 * @type {(file: File, onSent: () => void) => Promise<{ id: number, name: string, length: number, warnings: string[] }>}
 */
function send(file, onSent) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const cutOff = `${file.name} did not get through: it is a folder, chordd has stopped, or its disk is full`;
    request.open("POST", address("/api/imports", { name: file.name }));
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total: size }) => showProgress("Copying", file, loaded / (size || 1));
    request.upload.onload = onSent;
    request.onerror = () => reject(new Error(cutOff));
    request.onload = () => {
      if (request.status < 300) resolve(request.response);
      else reject(new Error(request.response?.error ?? cutOff));
    };
    request.send(file);
  });
}

/** @param {File} file */
async function bring(file) {
  let timer = 0;

  async function ask() {
    /** @type {{ reading: { name: string, share: number | null }[] }} */
    const { reading } = await api("/api/imports").catch(() => ({ reading: [] }));
    if (timer) showProgress("Listening to", file, reading.find(({ name }) => name === file.name)?.share);
  }

  // Once it has all of a file, the daemon reads it whatever becomes of the page.
  function letGo() {
    if (unsent[0] === file) unsent.shift();
    rememberUnsent();
  }

  try {
    if (file.size > largest) {
      throw new Error(`${file.name} is larger than ${gigabytes()}: save it as FLAC, or cut it in parts`);
    }
    showProgress("Copying", file);
    const session = await send(file, () => {
      letGo();
      showProgress("Listening to", file);
      timer = setInterval(ask, ASK_EVERY_MS);
    });
    for (const warning of session.warnings) report(sentence(warning), false);
    listSessions();
    return session;
  } catch (error) {
    report(causeOf(error), true);
    return undefined;
  } finally {
    letGo();
    clearInterval(timer);
    timer = 0;
  }
}

async function bringUnsent() {
  const place = location.hash;
  const sessions = [];
  closeReports();
  touched = false;
  byId("arriving").hidden = false;
  for (; unsent.length; done++) sessions.push(await bring(unsent[0]));
  byId("arriving").hidden = true;
  [done, total] = [0, 0];
  const [only] = sessions;
  const open = () => only && location.assign(addressOf(only));
  if (sessions.length > 1) toast(`${sessions.filter(Boolean).length} of ${sessions.length} files came in.`);
  else if (only && !touched && location.hash === place) open();
  else if (only) toast(`${only.name} has come in.`, { label: "Open", accept: open });
}

/** @param {Iterable<File>} files */
function bringAll(files) {
  const [idle, added] = [total === 0, [...files]];
  unsent.push(...added);
  total += added.length;
  rememberUnsent();
  if (idle && total) bringUnsent();
}

/** @type {(kind: "dragenter" | "dragleave" | "dragover" | "drop", handle: (data: DataTransfer) => void) => void} */
function onDrag(kind, handle) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    const taken = event.defaultPrevented; // by a part with a drop of its own
    event.preventDefault();
    if (kind === "drop") entered = 0;
    if (kind !== "drop" || !taken) handle(event.dataTransfer);
    byId("dropping").hidden = entered <= 0;
  });
}

onDrag("dragenter", () => entered++);
onDrag("dragleave", () => entered--);
onDrag("dragover", () => {});
onDrag("drop", ({ files }) => bringAll(files));

const chooser = byId("files", HTMLInputElement);
byId("choose").onclick = () => chooser.click();
chooser.onchange = () => {
  bringAll(chooser.files ?? []);
  chooser.value = "";
};
byId("arrived").append(Object.assign(button("×", closeReports, "close"), { ariaLabel: "Close" }));
for (const kind of ["input", "keydown", "pointerdown"]) {
  byId("desk").addEventListener(kind, () => {
    touched = true;
  });
}
addEventListener("beforeunload", (event) => unsent.length && event.preventDefault());

/** @type {string[]} */
const cutOff = JSON.parse(sessionStorage.getItem(UNSENT) ?? "[]");
if (cutOff.length) {
  report(`The reload cut off ${counted(cutOff.length, "file")}. Bring again: ${cutOff.join(", ")}.`, true);
  rememberUnsent();
}

api("/api/imports").then(
  (imports) => {
    largest = imports.largest_bytes;
    byId("largest").textContent = `, up to ${gigabytes()}`;
  },
  () => {}, // the page says elsewhere that the daemon is gone
);
