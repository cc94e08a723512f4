// The way to the daemon: requests, and an event stream that comes back by itself.

/** @typedef {Record<string, string | number>} Query */
/** @typedef {{ method?: string, query?: Query, body?: object }} Asking A body goes as JSON, unless it is a file. */

const RETRY_MS = 1000;
const SILENCE_MS = 12000; // three of the daemon's heartbeats
const LONGEST_LASTING_BODY = 8000; // browsers limit what may still be sent once the page has gone
const NO_TOKEN = 401;

export const NO_ANSWER = 0;
export const NOT_FOUND = 404;
export const CANNOT_BE_DONE = 422;

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @type {(error: unknown, status: number) => boolean} */
export const isRefusal = (error, status) => error instanceof Refusal && error.status === status;

/** @type {(path: string, query?: Query) => string} */
export function address(path, query = {}) {
  const token = new URLSearchParams(location.search).get("token");
  const pairs = Object.entries(token ? { ...query, token } : query).map(([name, value]) => [name, String(value)]);
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

function noAnswer() {
  return Promise.reject(new Refusal(NO_ANSWER, "chordd does not answer"));
}

/**
 * Resolves to the response, or fails with the daemon's own message.
 * @type {(path: string, asking?: Asking) => Promise<Response>}
 */
export async function request(path, { method = "GET", query, body } = {}) {
  const sent = body instanceof Blob ? body : new Blob(body ? [JSON.stringify(body)] : []);
  const keepalive = method !== "GET" && sent.size < LONGEST_LASTING_BODY;
  const response = await fetch(address(path, query), { method, body: body && sent, keepalive }).catch(noAnswer);
  if (!response.ok) throw new Refusal(response.status, (await response.json().catch(noAnswer)).error);
  return response;
}

/**
 * The answer as JSON. The caller states its type.
 * @type {(path: string, asking?: Asking) => Promise<any>}
 */
export const api = async (path, asking) => (await request(path, asking)).json().catch(noAnswer);

/**
 * Returns a function that stops listening.
 * @param {Record<string, (data: any) => void>} handlers One for each kind of event that is wanted.
 * @param {(why: "gone" | "refused") => void} lost
 */
export function listen(handlers, lost) {
  /** @type {EventSource} */
  let stream;
  let timer = 0;
  let wanted = true;

  function hangUp() {
    clearTimeout(timer);
    stream.close();
  }

  // A stream does not tell why it has failed, but it closes only if it was answered.
  async function failed() {
    const answered = stream.readyState === EventSource.CLOSED;
    hangUp();
    const error = answered && (await request("/api/chord").catch((refusal) => refusal));
    if (!wanted) return;
    lost(isRefusal(error, NO_TOKEN) ? "refused" : "gone");
    timer = setTimeout(connect, RETRY_MS);
  }

  // A daemon that hangs, or a phone that leaves the network, closes nothing.
  function expectMore() {
    clearTimeout(timer);
    timer = setTimeout(failed, SILENCE_MS);
  }

  function connect() {
    stream = new EventSource(address("/api/events", { only: Object.keys(handlers).join() }));
    stream.onerror = failed;
    for (const kind of [...Object.keys(handlers), "alive"]) {
      stream.addEventListener(kind, (event) => {
        expectMore();
        handlers[kind]?.(JSON.parse(event.data));
      });
    }
    expectMore();
  }

  connect();
  return () => {
    wanted = false;
    hangUp();
  };
}
