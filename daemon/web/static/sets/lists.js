// The view of all set lists. The other parts for a gig join through this one.

import "./capo.js";
import "./set.js";
import "./stage.js";
import { api } from "../daemon.js";
import { byId, causeOf, counted, element } from "../draw.js";
import { addStyles, addView } from "../frame.js";
import { queue } from "../song/model.js";
import { complain } from "../toast.js";

/** @import { Listed } from "./shapes.js" */

const name = Object.assign(element("input"), {
  ariaLabel: "The name of a new set list",
  placeholder: "Friday at the club",
  maxLength: 100,
  required: true,
});
const form = element("form", "row", name, element("button", "main", "New set list"));
const list = element("div");
const back = Object.assign(element("a", "", "Sessions"), { href: "#" });
const main = element(
  "main",
  "sets",
  element("section", "", element("div", "heading", element("h2", "", "Set lists"), back), list, form),
);

/** @param {Listed} set */
function drawSet({ id, name, sessions }) {
  const parts = [element("bdi", "title", name), element("span", "facts", counted(sessions.length, "song"))];
  return Object.assign(element("a", "session", ...parts), { href: `#set-${id}` });
}

/** @param {unknown} error */
const failed = (error) => complain(causeOf(error));

form.addEventListener("submit", (event) => {
  const body = { name: name.value };
  event.preventDefault();
  name.value = "";
  queue
    .add(() => api("/api/sets", { method: "POST", body }))
    .then(
      ({ id }) => location.assign(`#set-${id}`),
      (error) => {
        name.value ||= body.name;
        failed(error);
      },
    );
});
main.id = "sets";
addView({
  address: /^sets$/,
  main,
  open: () => queue.add(() => api("/api/sets")).then((sets) => list.replaceChildren(...sets.map(drawSet)), failed),
});
byId("nav").append(Object.assign(element("a", "", "Set lists"), { href: "#sets" }));
addStyles("sets/sets.css");
