import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { randomBytes } from "node:crypto";
import { failureOf, open, read } from "../addressables/support.js";
import { hashedContent, plainContent } from "../support/hashed-content.js";
import { createHost, until } from "../support/node-host.js";
import { level } from "../support/scene-files.js";

/** Gzip about halves it, so an early offset in its decoded bytes also lies within its gzipped ones. */
const large = Buffer.from(randomBytes(100_000).toString("hex"));
const sources = { "large.bin": large, "small.txt": "hello" };
const plain = plainContent(sources);
const hashed = hashedContent(sources);
const hashedName = hashed.stored["large.bin"];

const startsOf = (server, name) => server.requestsFor(name).map(({ headers }) => headers.range ?? "start");
const A_RANGE = expect.stringMatching(/^bytes=[1-9]\d*-$/);

describe("after a cut connection", () => {
  /** The first answer is cut short. `later` describes the answers after it, in order. */
  async function readAfterCut({ store = {}, first = {}, later = [], options = {} }) {
    const { server, addressables } = await open(hashed, { retries: 1, ...options }, { ranges: true, ...store });
    for (const answer of later.toReversed()) server.misbehave(hashedName, { ...answer, times: 1 });
    // A cut discards what the client has not read yet, so it waits until the client has some.
    const cutWhen = until(() => addressables.inspect().downloads[0]?.loadedBytes > 0);
    server.misbehave(hashedName, { cutAfter: 20_000, cutWhen, times: 1, ...first });
    expect(large.equals(await read(addressables, "large"))).toBe(true);
    return startsOf(server, hashedName);
  }

  test("a hashed file resumes", async () => {
    expect(await readAfterCut({})).toEqual(["start", A_RANGE]);
  });

  test("it resumes where the server compresses whole answers only", async () => {
    expect(await readAfterCut({ first: { gzip: true } })).toEqual(["start", A_RANGE]);
  });

  test("it keeps its bytes through a 503 and a second cut", async () => {
    const later = [{ status: 503 }, { cutAfter: 50_000, bytesPerSecond: 250_000 }];
    expect(await readAfterCut({ later, options: { retries: 3 } })).toEqual(["start", A_RANGE, A_RANGE, A_RANGE]);
  });

  test.each([
    ["with a length", {}],
    ["without a length", { chunked: true }],
  ])("it starts again on a store that keeps it gzipped, %s", async (_, store) => {
    expect(await readAfterCut({ store: { gzip: true, ...store } })).toEqual(["start", A_RANGE, "start"]);
  });

  const part = (body, contentRange) => ({
    ranges: false,
    status: 206,
    body,
    headers: { "content-range": contentRange },
  });
  test.each([
    ["a part that starts elsewhere", part(large.subarray(7), "bytes 7-199999/200000")],
    ["a part that ends early", part(large.subarray(20_000, 30_000), "bytes 20000-29999/200000")],
    ["a part of another file", part(large.subarray(20_000, 30_000), "bytes 20000-29999/30000")],
    ["the right part with wrong bytes", { body: Buffer.alloc(large.length) }],
    ["400", { status: 400 }],
    ["416", { status: 416 }],
    ["501", { status: 501 }],
  ])("it starts again, at no cost in retries, when its range is answered with %s", async (_, answer) => {
    expect(await readAfterCut({ later: [answer] })).toEqual(["start", A_RANGE, "start"]);
  });

  test("once parts have failed the hash, no range is asked for again", async () => {
    const later = [{ body: Buffer.alloc(large.length) }, { cutAfter: 50_000, bytesPerSecond: 250_000 }];
    expect(await readAfterCut({ later })).toEqual(["start", A_RANGE, "start", "start"]);
  });
});

test("a part that nobody asked for is not taken for a whole file", async () => {
  const { server, addressables } = await open(plain, { retries: 0 });
  server.misbehave("small.txt", { status: 206, body: "hel", headers: { "content-range": "bytes 0-2/5" } });
  const error = await failureOf(read(addressables, "small"));
  expect(error).toMatchObject({ code: "DOWNLOAD_FAILED", message: expect.stringContaining("not asked for") });
});

describe("a background download, while the game keeps fetching a small file", () => {
  const NO_CACHE = { cache: false, retries: 0 };

  /** Fetches the small file each time the large one has got going, until the large one is there. */
  async function readWhileInterrupted(content, store, hasGotGoing) {
    const { server, addressables } = await open(content, NO_CACHE, { ranges: true });
    const name = content.stored["large.bin"];
    server.misbehave(name, { bytesPerSecond: 400_000, ...store });
    let isDone = false;
    const reading = read(addressables, "large", { priority: -1 }).finally(() => (isDone = true));
    const loadedBytes = () => addressables.inspect().downloads[0]?.loadedBytes ?? 0;
    while (!isDone) {
      const before = loadedBytes();
      const isRequested = () => server.requestsFor(name).at(-1)?.aborted === false;
      await until(() => isDone || (isRequested() && hasGotGoing(loadedBytes(), before)));
      expect(await read(addressables, "small")).toBe("hello");
      expect(server.requestsFor(name).length).toBeLessThan(60);
    }
    expect(large.equals(await reading)).toBe(true);
    return startsOf(server, name);
  }
  const hasNewBytes = (loaded, before) => loaded > 0 && loaded !== before;

  test("starts again only once with a hand-written catalog", async () => {
    expect(await readWhileInterrupted(plain, {}, hasNewBytes)).toEqual(["start", "start"]);
  });

  test("of a held scene finishes", async () => {
    const content = plainContent({ ...sources, "next.babylon": level("next", { metadata: large.toString() }) });
    const { server, addressables } = await open(content, NO_CACHE);
    server.misbehave("next.babylon", { bytesPerSecond: 400_000 });
    const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables });
    const operation = scenes.loadAsync("next", { allowSceneActivation: false });
    const isArriving = () => server.requestsFor("next.babylon").at(-1)?.aborted === false && loadedBytes() > 0;
    const loadedBytes = () => addressables.inspect().downloads[0]?.loadedBytes;
    while (operation.status === "running") {
      await until(() => operation.status !== "running" || isArriving());
      await read(addressables, "small");
      expect(server.requestsFor("next.babylon").length).toBeLessThanOrEqual(2);
    }
    expect(operation.status).toBe("held");
    expect(server.requestsFor("next.babylon")).toMatchObject([{ aborted: true }, { aborted: false }]);
  });

  test.each([
    ["ignores ranges", { ranges: false }],
    ["keeps the file gzipped", { gzip: true, bytesPerSecond: 200_000 }],
  ])("asks for a range only once where the server %s", async (_, store) => {
    const starts = await readWhileInterrupted(hashed, store, hasNewBytes);
    expect(starts.slice(0, 2)).toEqual(["start", A_RANGE]);
    expect([[], ["start"]]).toContainEqual(starts.slice(2));
  });

  test("gives way every time where it can resume", async () => {
    const { server, addressables } = await open(hashed, NO_CACHE, { ranges: true });
    server.misbehave(hashedName, { stallAfter: 10_000, times: 5 });
    const reading = read(addressables, "large", { priority: -1 });
    for (let round = 1; round <= 5; round++) {
      await until(() => addressables.inspect().downloads[0]?.loadedBytes === round * 10_000);
      await read(addressables, "small");
    }
    expect(large.equals(await reading)).toBe(true);
    expect(startsOf(server, hashedName)).toEqual(["start", ...[1, 2, 3, 4, 5].map((round) => `bytes=${round}0000-`)]);
  });

  test.each([
    ["hand-written", plain],
    ["built", hashed],
  ])("outlasts a server that is slow to answer, with a %s catalog", async (_, content) => {
    const { server, addressables } = await open(content, NO_CACHE);
    const name = content.stored["large.bin"];
    const answer = server.hold(name);
    const reading = read(addressables, "large", { priority: -1 });
    for (const requests of [1, 2, 3, 4, 4, 4]) {
      await until(() => server.requestsFor(name).length === requests);
      await read(addressables, "small");
    }
    answer();
    expect(large.equals(await reading)).toBe(true);
    expect(server.requestsFor(name).map(({ aborted }) => aborted)).toEqual([true, true, true, false]);
  });

  test("leaves a place for the game, however many files must not be interrupted again", async () => {
    const names = ["a", "b", "c"];
    const content = plainContent({ ...sources, ...Object.fromEntries(names.map((name) => [`${name}.bin`, large])) });
    const { server, addressables, requested } = await open(content, { ...NO_CACHE, maxConcurrent: 3 });
    const answers = names.map((name) => server.hold(`${name}.bin`));
    for (const name of names) server.misbehave(`${name}.bin`, { stallAfter: 10, times: 1 });
    const readings = names.map((name) => read(addressables, name, { priority: -1 }));
    await until(() => addressables.inspect().downloads.filter(({ loadedBytes }) => loadedBytes === 10).length === 3);
    await read(addressables, "small");
    await until(() => requested().length >= 6);
    expect(await read(addressables, "small")).toBe("hello");
    expect(requested()).toHaveLength(7);
    for (const answer of answers) answer();
    await Promise.all(readings);
    expect(names.map((name) => server.requestsFor(`${name}.bin`).length)).toEqual([2, 2, 2]);
  });
});
