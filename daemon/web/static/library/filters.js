// The search field and the filters above the list of sessions. They outlast a reload, in one tab.

import { button, byId, element, pretty } from "../draw.js";

const TONICS = ["C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const MINOR_TONICS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B"];
const KEYS = [...TONICS.map((tonic) => `${tonic} major`), ...MINOR_TONICS.map((tonic) => `${tonic} minor`)];

const fields = {
  find: Object.assign(element("input"), {
    id: "find",
    ariaLabel: "Search the sessions",
    placeholder: "Find a title, words, Am F C G, vi IV I V",
    autocomplete: "off",
    spellcheck: false,
    maxLength: 200,
    enterKeyHint: "search",
  }),
  since: Object.assign(element("input"), { id: "since", type: "date" }),
  until: Object.assign(element("input"), { id: "until", type: "date" }),
  key: element("select", "", new Option("Any", ""), ...KEYS.map((key) => new Option(pretty(key), key))),
};
const starred = Object.assign(element("input"), { id: "starred", type: "checkbox" });
const more = element(
  "div",
  "row",
  element("label", "", "From", fields.since),
  element("label", "", "To", fields.until),
  element("label", "", "Key", fields.key),
  element("label", "", starred, "Starred"),
);
const toggle = button("Filter", () => {
  showFilters(more.hidden);
  if (more.hidden) clearFilters();
});

export const searchForm = element("form", "", element("div", "row", fields.find, toggle), more);

/** @param {boolean} shown */
function showFilters(shown) {
  more.hidden = !shown;
  toggle.ariaPressed = String(shown);
}

// A filter that is out of sight hides nothing.
function clearFilters() {
  for (const field of [fields.since, fields.until, fields.key]) field.value = "";
  starred.checked = false;
  searchForm.dispatchEvent(new Event("input"));
}

/**
 * The Unix time of a midnight where the user is.
 * @type {(date: string, daysLater: number) => number}
 */
function midnight(date, daysLater) {
  const day = new Date(`${date}T00:00`);
  return day.setDate(day.getDate() + daysLater) / 1000;
}

/** Only what has been asked for. */
export function chosenFilters() {
  const { find, since, until, key } = fields;
  const all = {
    find: find.value.trim(),
    since: since.value && midnight(since.value, 0),
    until: until.value && midnight(until.value, 1),
    key: key.value,
    starred: starred.checked ? "true" : "",
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

const kept = JSON.parse(sessionStorage.getItem("filters") ?? "{}");
for (const [name, field] of Object.entries(fields)) field.value = kept[name] ?? "";
starred.checked = Boolean(kept.starred);
showFilters(Object.keys(chosenFilters()).some((name) => name !== "find"));

Object.assign(searchForm, { id: "search", role: "search", hidden: true });
fields.key.id = "in-key";
toggle.id = "filter";
searchForm.addEventListener("submit", (event) => event.preventDefault());
searchForm.addEventListener("input", () => {
  const values = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value]));
  sessionStorage.setItem("filters", JSON.stringify({ ...values, starred: starred.checked }));
});
byId("library-note").before(searchForm);
