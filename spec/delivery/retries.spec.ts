import { describe, expect, test } from "@jest/globals";
import { randomBytes } from "node:crypto";
import { create, failureOf, HTML_PAGE, open, read, recordProgress } from "../addressables/support.js";
import { hashedContent, plainContent } from "../support/hashed-content.js";
import { serve, until } from "../support/node-host.js";

const noise = randomBytes(60_000);
const sources = { "note.txt": "hello", "data.json": { a: 1 }, "noise.bin": noise };
const plain = plainContent(sources);
const hashed = hashedContent(sources);

describe("retries", () => {
  test.each([{ status: 408 }, { status: 429 }, { status: 500 }, { status: 503 }, { drop: true }, { cutAfter: 2 }])(
    "%j is tried again",
    async (fault) => {
      const { server, addressables, requested } = await open(plain);
      server.misbehave("note.txt", { ...fault, times: 3 });
      expect(await read(addressables, "note")).toBe("hello");
      expect(requested()).toHaveLength(4);
    },
  );

  test.each([
    [404, 1],
    [403, 1],
    [503, 3],
  ])("status %i fails after %i requests, naming the file, and a later call succeeds", async (status, requests) => {
    const { server, addressables, requested } = await open(plain, { retries: 2 });
    const mend = server.misbehave("note.txt", { status });
    const url = `${server.url}note.txt`;
    const error = await failureOf(read(addressables, "note"));
    expect(error).toMatchObject({ code: "DOWNLOAD_FAILED", key: "note", url, status });
    expect(error.message).toContain(`${url}: the server answered ${status}`);
    expect(requested()).toHaveLength(requests);
    mend();
    expect(await read(addressables, "note")).toBe("hello");
  });

  /** The least time between the attempts. Only lower bounds hold on a busy machine. */
  async function waitsBetweenAttempts(fault, options) {
    const times = [];
    const timed = (url, init) => (url.endsWith("note.txt") && times.push(performance.now()), fetch(url, init));
    const { server, addressables } = await open(plain, { ...options, fetch: timed });
    server.misbehave("note.txt", fault);
    await read(addressables, "note");
    return times.slice(1).map((time, at) => time - times[at]);
  }

  test("the wait doubles", async () => {
    const waits = await waitsBetweenAttempts({ status: 500, times: 3 }, { retryDelayMs: 40 });
    expect(waits.map((wait, at) => wait >= 39 * 2 ** at)).toEqual([true, true, true]);
  });

  test.each([
    ["seconds", () => "1"],
    ["a date", () => new Date(Date.now() + 2000).toUTCString()],
  ])("Retry-After as %s is obeyed", async (_, value) => {
    const [wait] = await waitsBetweenAttempts({ status: 429, times: 1, headers: { "retry-after": value() } }, {});
    expect(wait).toBeGreaterThan(500);
  });

  test("cancelling ends the wait for a retry", async () => {
    const { server, addressables } = await open(plain, { retryDelayMs: 1e9 });
    server.misbehave("note.txt", { status: 503 });
    const controller = new AbortController();
    const reading = failureOf(read(addressables, "note", { signal: controller.signal }));
    await until(() => server.requestsFor("note.txt")[0]?.finished);
    controller.abort(new Error("The player left."));
    expect((await reading).name).toBe("AbortError");
  });

  test("progress does not fall when a file starts again", async () => {
    const { server, addressables } = await open(plain, {}, { bytesPerSecond: 500_000 });
    server.misbehave("noise.bin", { cutAfter: 45_000, times: 1 });
    const progress = recordProgress();
    expect(noise.equals(await read(addressables, "noise", progress))).toBe(true);
    progress.expectSound();
    expect(Math.max(...progress.steps.map(({ loadedBytes }) => loadedBytes))).toBe(noise.length);
  });

  test("a hashed file goes on from where it was interrupted", async () => {
    const name = hashed.stored["noise.bin"];
    const { server, addressables } = await open(hashed, { retries: 0 });
    server.misbehave(name, { status: 206, body: noise.subarray(20_000), times: 1 });
    server.misbehave(name, { stallAfter: 20_000, times: 1 });
    const inBackground = read(addressables, "noise", { priority: -1 });
    await until(() => addressables.inspect().downloads[0]?.loadedBytes === 20_000);
    await read(addressables, "note");
    expect(noise.equals(await inBackground)).toBe(true);
    expect(server.requestsFor(name).map(({ headers }) => headers.range)).toEqual([undefined, "bytes=20000-"]);
  });

  test.each([[{}], [{ status: 416, times: 1 }]])(
    "or starts again, where the server answers a range with %j",
    async (answer) => {
      const name = hashed.stored["noise.bin"];
      const { server, addressables } = await open(hashed, { retries: 1 }, { bytesPerSecond: 500_000 });
      server.misbehave(name, answer);
      server.misbehave(name, { cutAfter: 30_000, times: 1 });
      expect(noise.equals(await read(addressables, "noise"))).toBe(true);
    },
  );
});

describe("stalls", () => {
  test.each([
    ["body", { stallAfter: 2 }],
    ["answer", { until: new Promise(() => {}) }],
  ])("a stalled %s times out and its request is closed", async (_, fault) => {
    const server = await serve(plain.files);
    const addressables = create(plain.catalog, { baseUrl: server.url, stallTimeoutMs: 100, retries: 0 });
    server.misbehave("note.txt", fault);
    const error = await failureOf(read(addressables, "note"));
    expect(error).toMatchObject({ code: "DOWNLOAD_FAILED", message: expect.stringContaining("stalled") });
    await until(() => server.requests.every(({ aborted }) => aborted));
  });

  test("a slow body does not, and neither does a request that waits behind it", async () => {
    const { server, addressables } = await open(plain, { stallTimeoutMs: 1000, retries: 0 });
    server.misbehave("noise.bin", { bytesPerSecond: 40_000 });
    const answer = server.hold("note.txt");
    const waiting = read(addressables, "note");
    expect(await read(addressables, "noise")).toHaveLength(noise.length);
    answer();
    expect(await waiting).toBe("hello");
  });
});

describe("bad content", () => {
  test.each([
    ["other bytes", "jello", /note.txt \(http.*does not match its hash/],
    ["too many bytes", noise, /does not match its hash/],
    ["a web page", HTML_PAGE, /is an HTML page/],
  ])("%s in place of a hashed file fail, and are not kept", async (_, body, message) => {
    const { server, addressables, requested } = await open(hashed);
    const mend = server.misbehave(hashed.stored["note.txt"], { body });
    const error = await failureOf(read(addressables, "note"));
    expect(error).toMatchObject({ code: "INTEGRITY", key: "note", message: expect.stringMatching(message) });
    expect(requested()).toHaveLength(2);
    mend();
    expect(await read(addressables, "note")).toBe("hello");
  });

  test("a hashed file that is damaged once is fetched again, past HTTP caches", async () => {
    const { server, addressables } = await open(hashed);
    server.misbehave(hashed.stored["note.txt"], { body: "jello", times: 1 });
    expect(await read(addressables, "note")).toBe("hello");
    expect(server.requests.at(-1).headers["cache-control"]).toBe("no-cache");
  });

  test.each([
    [HTML_PAGE, /HTML page/],
    ['{"a":', /cut off/],
  ])("%j in place of JSON is named, and not remembered", async (body, message) => {
    const { server, addressables } = await open(plain);
    server.misbehave("data.json", { body, times: 2 });
    const expected = { code: "INVALID_SCENE", key: "data", message: expect.stringMatching(message) };
    await expect(read(addressables, "data")).rejects.toMatchObject(expected);
    await expect(addressables.downloadDependenciesAsync("data")).rejects.toMatchObject(expected);
    expect(await read(addressables, "data")).toEqual({ a: 1 });
  });

  test("a file that a build lacked fails without a request", async () => {
    const catalog = { version: 1, entries: [{ address: "gone", path: "gone.txt" }], files: {} };
    const { addressables, requested } = await open({ files: { "catalog.json": catalog } });
    await expect(read(addressables, "gone")).rejects.toMatchObject({ code: "DOWNLOAD_FAILED", key: "gone" });
    expect(requested()).toEqual([]);
  });
});

describe("authentication", () => {
  test("a custom fetch makes every request", async () => {
    const withToken = (url, init) => fetch(url, { ...init, headers: { ...init.headers, authorization: "Bearer t" } });
    const { server, addressables } = await open(plain, { fetch: withToken });
    await read(addressables, "note");
    expect(server.requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer t", "Bearer t"]);
  });

  test("each attempt is signed anew, and errors leave the signature out", async () => {
    let signature = 0;
    const transformUrl = async (url) => `${url}?secret=${signature++}`;
    const { server, addressables } = await open(plain, { transformUrl, retries: 1 });
    server.misbehave("note.txt", { status: 503 });
    const error = await failureOf(read(addressables, "note"));
    expect(server.requests.map(({ query }) => query)).toEqual(["?secret=0", "?secret=1", "?secret=2"]);
    expect(error.message + error.url).not.toContain("secret");
  });

  test("a fetch that ignores its signal cannot hold up a cancellation", async () => {
    let isAsked = false;
    const addressables = create(plain.catalog, {
      baseUrl: "https://cdn.test/",
      fetch: () => new Promise(() => (isAsked = true)),
    });
    const reading = failureOf(read(addressables, "note"));
    await until(() => isAsked);
    addressables.dispose();
    expect((await reading).name).toBe("AbortError");
  });
});

test.each([
  { retries: -1 },
  { maxConcurrent: 0 },
  { stallTimeoutMs: NaN },
  { limits: { maxEntries: "9" } },
  { fetch: 1 },
])("the option %j is refused", (options) => {
  expect(() => create(plain.catalog, options)).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
});
