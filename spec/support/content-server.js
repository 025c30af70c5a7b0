import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";

const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".png": "image/png",
  ".jpg": "image/jpeg",
};

const toBuffer = (body) =>
  typeof body === "string" || ArrayBuffer.isView(body) ? Buffer.from(body) : Buffer.from(JSON.stringify(body));

/**
 * A real HTTP server on loopback that can misbehave. Files are named without a leading slash and unescaped.
 *
 * A behaviour, given for all files or by `misbehave` for one, may have: `status`, `body`, `headers`, `gzip`, `chunked`
 * (no Content-Length), `latencyMs`, `bytesPerSecond`, `drop` (close without answering), `cutAfter` and `stallAfter`
 * (body bytes), `cutWhen` (a promise to wait for before the cut),
 * `until` (a promise to wait for before answering), `times` (how many requests it applies to) and `ranges`
 * (answer a Range header as an object store does, counting in the bytes as they are sent, gzipped or not).
 */
export class ContentServer {
  /** Every request so far: `{ name, query, headers, finished, aborted }`. */
  requests = [];
  /** Name to string, bytes or a value to send as JSON. */
  files = new Map();
  behaviour = {};
  url = "";
  #folders = [];
  #faults = [];
  // An idle connection that the server closes just as a client reuses it would be a fault that no test asked for.
  #server = createServer({ keepAliveTimeout: 0 }, (request, response) => void this.#answer(request, response));

  /** The URLs at which a server that is still open has failed a request because its test told it to. */
  static #failedUrls = new Set();

  static wasToldToFail(url) {
    return ContentServer.#failedUrls.has(url);
  }

  static async start(files = {}, behaviour = {}) {
    const server = new ContentServer().add(files);
    server.behaviour = behaviour;
    await new Promise((resolve) => server.#server.listen(0, "127.0.0.1", resolve));
    server.url = `http://127.0.0.1:${server.#server.address().port}/`;
    return server;
  }

  add(files) {
    for (const [name, body] of Object.entries(files)) this.files.set(name, body);
    return this;
  }

  /** Serves a folder under a prefix such as "content/". */
  mount(prefix, folder) {
    this.#folders.push({ prefix, folder: path.resolve(folder) });
    return this;
  }

  /** Returns the function that ends the fault. */
  misbehave(name, behaviour) {
    const fault = { name, times: Infinity, ...behaviour };
    this.#faults.push(fault);
    return () => void (fault.times = 0);
  }

  /** Keeps back the answers for a file. Returns the function that lets them go. */
  hold(name) {
    let release;
    this.misbehave(name, { until: new Promise((resolve) => (release = resolve)) });
    return release;
  }

  requestsFor(name) {
    return this.requests.filter((request) => request.name === name);
  }

  async close() {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
    for (const url of ContentServer.#failedUrls) if (url.startsWith(this.url)) ContentServer.#failedUrls.delete(url);
  }

  async #read(name) {
    if (this.files.has(name)) return this.files.get(name);
    for (const { prefix, folder } of this.#folders) {
      const file = path.join(folder, name.slice(prefix.length));
      if (!name.startsWith(prefix) || !file.startsWith(folder + path.sep)) continue;
      const body = await readFile(file).catch(() => undefined);
      if (body) return body;
    }
    return undefined;
  }

  async #answer(request, response) {
    const url = new URL(request.url, this.url);
    let name;
    try {
      name = decodeURIComponent(url.pathname.slice(1)) || "index.html";
    } catch {
      return void response.writeHead(400).end();
    }
    const record = { name, query: url.search, headers: request.headers, finished: false, aborted: false };
    this.requests.push(record);
    response.on("close", () => (record[response.writableFinished ? "finished" : "aborted"] = true));

    const fault = this.#faults.findLast((candidate) => candidate.name === name && candidate.times > 0);
    if (fault) fault.times--;
    const behaviour = { ...this.behaviour, ...fault };
    if (behaviour.drop || behaviour.status >= 400 || behaviour.cutAfter !== undefined) {
      ContentServer.#failedUrls.add(url.href);
    }
    await behaviour.until;
    if (behaviour.latencyMs) await sleep(behaviour.latencyMs);
    if (behaviour.drop) return void response.destroy();

    const content = behaviour.body ?? (await this.#read(name));
    const plain = toBuffer(content ?? "Not found");
    const stored = behaviour.gzip ? gzipSync(plain) : plain;
    const part = behaviour.ranges ? partOf(stored, request.headers.range) : undefined;
    const body = part?.body ?? stored;
    response.writeHead(behaviour.status ?? (content === undefined ? 404 : (part?.status ?? 200)), {
      ...(part && { "content-range": part.contentRange }),
      "content-type": TYPES[path.extname(name)] ?? "application/octet-stream",
      "access-control-allow-origin": "*",
      ...(behaviour.gzip && { "content-encoding": "gzip" }),
      ...(!behaviour.chunked && { "content-length": body.length }),
      ...behaviour.headers,
    });
    await send(response, body, behaviour);
  }
}

/** The answer to a header of the form "bytes=100-", which is the only one that the library sends. */
function partOf(stored, rangeHeader) {
  const match = rangeHeader?.match(/^bytes=(\d+)-$/);
  if (!match) return undefined;
  const first = Number(match[1]);
  const body = stored.subarray(first);
  if (body.length === 0) return { status: 416, body, contentRange: `bytes */${stored.length}` };
  return { status: 206, body, contentRange: `bytes ${first}-${stored.length - 1}/${stored.length}` };
}

async function send(response, body, { bytesPerSecond, cutAfter, cutWhen, stallAfter }) {
  const end = Math.min(body.length, cutAfter ?? stallAfter ?? Infinity);
  const step = bytesPerSecond ? Math.ceil(bytesPerSecond / 50) : end;
  response.flushHeaders();
  for (let sent = 0; sent < end && !response.destroyed; sent += step) {
    await new Promise((resolve) => response.write(body.subarray(sent, Math.min(end, sent + step)), resolve));
    if (bytesPerSecond) await sleep(20);
  }
  await cutWhen;
  if (cutAfter !== undefined) response.destroy();
  else if (stallAfter === undefined) response.end();
}
