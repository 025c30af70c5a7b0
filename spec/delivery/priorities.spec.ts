import { expect, test } from "@jest/globals";
import { failureOf, open, read } from "../addressables/support.js";
import { hashedContent, plainContent } from "../support/hashed-content.js";
import { until } from "../support/node-host.js";

const sources = Object.fromEntries([..."abcdef"].map((name) => [`${name}.txt`, name.repeat(1000)]));
const plain = plainContent(sources);
const queued = (addressables) => addressables.inspect().downloads.length;

test("no more than maxConcurrent requests are under way", async () => {
  const { server, addressables, requested } = await open(plain, { maxConcurrent: 2 });
  const answers = Object.keys(sources).map((name) => server.hold(name));
  const loading = addressables.loadAssetsAsync([..."abcdef"]);
  for (const [answered, answer] of answers.entries()) {
    await until(() => requested().length >= Math.min(answered + 2, 6));
    expect(requested()).toHaveLength(Math.min(answered + 2, 6));
    answer();
  }
  expect(await loading).toHaveLength(6);
});

test("the highest priority goes first, and equals in order", async () => {
  const { server, addressables, requested } = await open(plain, { maxConcurrent: 1 });
  const answer = server.hold("a.txt");
  const reads = [read(addressables, "a")];
  await until(() => requested().length === 1);
  for (const [key, priority] of Object.entries({ b: -1, c: 0, d: 5, e: 0, f: -2 })) {
    reads.push(read(addressables, key, { priority }));
  }
  await until(() => queued(addressables) === 6);
  answer();
  await Promise.all(reads);
  expect(requested().join(" ")).toBe("a.txt d.txt c.txt e.txt b.txt f.txt");
});

test("a background download gives up the link to a load, and goes on afterwards at no cost in retries", async () => {
  const { server, addressables, requested } = await open(plain, { maxConcurrent: 1, retries: 0 });
  server.misbehave("a.txt", { stallAfter: 10, times: 1 });
  const download = addressables.downloadDependenciesAsync(["a", "b"]);
  await until(() => requested().length === 1);
  const answer = server.hold("c.txt");
  const loading = read(addressables, "c");
  await until(() => server.requestsFor("a.txt")[0].aborted && requested().length === 2);
  answer();
  await Promise.all([loading, download]);
  expect(requested().join(" ")).toBe("a.txt c.txt a.txt b.txt");
  expect(await addressables.getDownloadSizeAsync(["a", "b"])).toBe(0);
});

test.each([
  ["hand-written", plain],
  ["built", hashedContent(sources)],
])("with a %s catalog, a background download is promoted when a load needs it", async (_, content) => {
  const { server, addressables, requested } = await open(content);
  const answer = server.hold(content.stored["a.txt"]);
  const download = addressables.downloadDependenciesAsync("a");
  await until(() => requested().length === 1);
  expect(addressables.inspect().downloads).toEqual([
    { url: server.url + content.stored["a.txt"], loadedBytes: 0, priority: -1 },
  ]);
  const loading = addressables.loadAssetsAsync(["b", "a"]);
  await until(() => server.requestsFor(content.stored["b.txt"])[0]?.finished);
  answer();
  await Promise.all([loading, download]);
  expect(server.requestsFor(content.stored["a.txt"])).toMatchObject([{ aborted: false }]);
  expect(addressables.inspect().downloads).toEqual([]);
});

test("callers share a download, which stops only when the last one cancels", async () => {
  const { server, addressables, requested } = await open(plain);
  const [answerA] = [server.hold("a.txt"), server.hold("b.txt")];
  const [first, second] = [new AbortController(), new AbortController()];
  const cancelled = [
    failureOf(read(addressables, "a", { signal: first.signal })),
    failureOf(read(addressables, "b", { signal: first.signal })),
    failureOf(read(addressables, "b", { signal: second.signal, as: "bytes" })),
  ];
  const kept = read(addressables, "a", { as: "bytes" });
  await until(() => requested().length === 2);
  first.abort();
  await cancelled[1];
  answerA();
  expect(await kept).toHaveLength(1000);
  expect(server.requestsFor("b.txt")).toMatchObject([{ aborted: false }]);
  second.abort();
  await until(() => server.requestsFor("b.txt")[0].aborted);
  expect((await Promise.all(cancelled)).map(({ name }) => name)).toEqual(Array(3).fill("AbortError"));
  expect(requested()).toHaveLength(2);
});

test("callers share the request for the catalog in the same way", async () => {
  const { server, addressables } = await open(plain);
  server.misbehave("catalog.json", { until: new Promise(() => {}), times: 1 });
  const controller = new AbortController();
  const calls = [addressables.initializeAsync(controller), read(addressables, "a", controller)].map(failureOf);
  await until(() => server.requests.length === 1);
  controller.abort();
  expect(await Promise.all(calls)).toMatchObject([{ name: "AbortError" }, { name: "AbortError" }]);
  await until(() => server.requests[0].aborted);
  await Promise.all([read(addressables, "a"), read(addressables, "b")]);
  expect(server.requestsFor("catalog.json")).toHaveLength(2);
});
