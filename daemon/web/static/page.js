// Starts the page. Each part joins by being imported here.

import "./live/home.js";
import "./library/sessions.js";
import "./library/bring.js";
import "./library/recording.js";
import "./desk/desk.js";
import "./desk/key-and-bars.js";
import "./desk/printing.js";
import "./desk/downloads.js";
import "./desk/steps.js";
import "./desk/card-more.js";
import "./desk/range.js";
import "./player/controls.js";
import "./words/panel.js";
import "./practice/panel.js";
import "./sets/lists.js";
import "./ideas/ideas.js";
import { followAddress } from "./frame.js";

addEventListener("hashchange", followAddress);
followAddress();
