// Makes a song of a part of a session, and opens it.

import { api } from "../daemon.js";
import { causeOf } from "../draw.js";
import { addressOf } from "../library/session.js";
import { queue } from "../song/model.js";
import { complain, toast } from "../toast.js";

let cutting = false;

/**
 * A second click while the first is under way makes no second song. One who has gone elsewhere is not fetched back.
 * @type {(id: number, part: { from: string, to: string, name?: string }) => Promise<void>}
 */
export async function cutOut(id, part) {
  if (cutting) return;
  const from = location.hash;
  cutting = true;
  toast("Cutting…");
  try {
    await queue.caughtUp();
    const cut = await api(`/api/sessions/${id}/cuts`, { method: "POST", body: part });
    const openIt = () => location.assign(addressOf(cut));
    if (location.hash === from) {
      addEventListener("hashchange", () => toast("This is a song of its own now. The take stays whole."), {
        once: true,
      });
      openIt();
    } else toast(`${cut.title} is a song of its own.`, { label: "Open it", accept: openIt });
  } catch (error) {
    toast("");
    complain(causeOf(error));
  }
  cutting = false;
}
