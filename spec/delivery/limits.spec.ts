import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { build } from "esbuild";
import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { create, read } from "../addressables/support.js";
import { hashedContent, plainContent } from "../support/hashed-content.js";
import { serve } from "../support/node-host.js";

const MIB = 2 ** 20;
const HEAP_CAP_MIB = 128;
/** Bytes are not on the heap, so the cap does not cover them. */
const MAX_RESIDENT_MIB = 450;

let folder;
beforeAll(async () => {
  folder = await mkdtemp(path.join(tmpdir(), "limits-"));
  await build({
    entryPoints: [path.join(import.meta.dirname, "read-in-child.js")],
    outfile: path.join(folder, "child.mjs"),
    bundle: true,
    format: "esm",
    // Nothing here builds a scene, and Babylon's loaders would be most of the time.
    plugins: [
      {
        name: "no-lazy-babylon",
        setup: (bundler) =>
          bundler.onResolve({ filter: /^@babylonjs\// }, ({ kind }) =>
            kind === "dynamic-import" ? { external: true } : null,
          ),
      },
    ],
  });
}, 90_000);
afterAll(() => rm(folder, { recursive: true }));

/** Reads the entry "a" in a process of its own, which must also end by itself. */
async function readInChild(server, options = {}) {
  const script = path.join(folder, "child.mjs");
  const command = [
    `--max-old-space-size=${HEAP_CAP_MIB}`,
    script,
    `${server.url}catalog.json`,
    JSON.stringify(options),
  ];
  const { outcome, residentMib } = JSON.parse((await promisify(execFile)(process.execPath, command)).stdout);
  expect(residentMib).toBeLessThan(MAX_RESIDENT_MIB);
  return outcome;
}

const exceeded = (limit) => ({ code: "LIMIT_EXCEEDED", message: expect.stringContaining(`limits.${limit}`) });

/** 2 GiB of spaces in 2 MiB. */
const bomb = {
  body: Buffer.concat(Array(512).fill(gzipSync(" ".repeat(4 * MIB)))),
  headers: { "content-encoding": "gzip" },
};

test("a catalog that is a gzip bomb", async () => {
  expect(await readInChild(await serve({}, bomb))).toEqual(exceeded("maxCatalogBytes"));
});

test("a file that is a gzip bomb", async () => {
  const server = await serve(plainContent({ "a.json": "" }).files);
  server.misbehave("a.json", bomb);
  expect(await readInChild(server, { limits: { maxFileBytes: 64 * MIB } })).toEqual(exceeded("maxFileBytes"));
});

test("a gzip bomb in place of a hashed file ends at the size that the catalog states", async () => {
  const content = hashedContent({ "a.json": [1] });
  const server = await serve(content.files);
  server.misbehave(content.stored["a.json"], bomb);
  expect(await readInChild(server)).toMatchObject({ code: "INTEGRITY" });
});

test.each(
  [
    ["entries", `{"version":1,"entries":[${"{},".repeat(5e6)}{}]}`, "maxEntries"],
    ["objects elsewhere", `{"version":1,"entries":[{"labels":[${"[],".repeat(5e6)}[]]}]}`, "maxEntries"],
    ["nesting", "[".repeat(5e6), "maxJsonDepth"],
    ["nesting behind a quote in a comment", `/* " */${"[".repeat(5e6)}`, "maxJsonDepth"],
  ].map(([name, body, limit]) => ({ name, body, limit })),
)("a catalog with too much of: $name", async ({ body, limit }) => {
  expect(await readInChild(await serve({ "catalog.json": body }))).toEqual(exceeded(limit));
});

test("a JSON file that nests too deep", async () => {
  const server = await serve(plainContent({ "a.json": "[".repeat(5e6) }).files);
  expect(await readInChild(server)).toEqual(exceeded("maxJsonDepth"));
});

test("a catalog of 100,000 entries is well within the limits and the cap, and the process then ends", async () => {
  const { files, catalog } = plainContent({ "a.json": [1] });
  for (let at = 1; at < 100_000; at++)
    catalog.entries.push({ address: `props/${at}`, path: `props/${at}.glb`, labels: ["props"] });
  expect(await readInChild(await serve(files), { stallTimeoutMs: 1e9 })).toEqual([1]);
});

test("a size that is known beforehand fails before the body is read", async () => {
  const content = hashedContent({ "a.txt": "123456" });
  const server = await serve({ ...content.files, "a.txt": "123456" }, { stallAfter: 0 });
  for (const { catalog } of [content, plainContent({ "a.txt": "" })]) {
    const addressables = create(catalog, { baseUrl: server.url, limits: { maxFileBytes: 5 } });
    await expect(read(addressables, "a")).rejects.toMatchObject(exceeded("maxFileBytes"));
  }
  expect(server.requests.map(({ name }) => name)).toEqual(["a.txt"]);
});

test("maxEntries counts entries and build scenes, to the last one", async () => {
  const catalog = { version: 1, buildScenes: ["a.glb"], entries: [{ address: "b", path: "b" }] };
  const server = await serve({ "catalog.json": catalog });
  for (const source of [catalog, `${server.url}catalog.json`]) {
    await create(source, { limits: { maxEntries: 2 } }).initializeAsync();
    await expect(create(source, { limits: { maxEntries: 1 } }).initializeAsync()).rejects.toMatchObject(
      exceeded("maxEntries"),
    );
  }
});
