// The page that stands in for any other while the token is missing or wrong.

import { byId } from "./draw.js";

/** @type {(token: string, place: string) => void} */
function enter(token, place) {
  const url = new URL(location.href);
  url.searchParams.set("token", token);
  url.hash = place;
  history.replaceState(null, "", url);
  location.reload();
}

// A browser sends nothing of what follows a `#`, and that is where a token lands if it is added to a session's address.
function takeTokenFromPlace() {
  const [, place, token] = location.hash.match(/^(.*?)[?&]token=(.*)$/) ?? [];
  if (token) enter(new URLSearchParams(`token=${token}`).get("token") ?? "", place);
}

byId("wrong").hidden = !new URLSearchParams(location.search).has("token");
byId("token-form").onsubmit = (event) => {
  event.preventDefault();
  enter(byId("token", HTMLInputElement).value, location.hash);
};
addEventListener("hashchange", takeTokenFromPlace);
takeTokenFromPlace();
