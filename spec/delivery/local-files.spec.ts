import { expect, test } from "@jest/globals";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { create, open, read } from "../addressables/support.js";
import { afterTest } from "../support/clean-up.js";
import { hashedContent, plainContent, toBytes } from "../support/hashed-content.js";
import { createHost, serve } from "../support/node-host.js";
import { level } from "../support/scene-files.js";

const sources = { "room #1.babylon": level("room"), "note.txt": "hello" };

async function onDisk({ files }) {
  const folder = await mkdtemp(path.join(tmpdir(), "content 100% #"));
  afterTest(() => rm(folder, { recursive: true }));
  for (const [name, body] of Object.entries(files)) await writeFile(path.join(folder, name), toBytes(body));
  return { folder, catalog: path.join(folder, "catalog.json"), noteUrl: pathToFileURL(`${folder}/note.txt`).href };
}

test.each([
  ["an absolute path", ({ catalog }) => create(catalog)],
  ["a relative path", ({ catalog }) => create(path.relative(".", catalog))],
  ["a file: URL", ({ catalog }) => create(pathToFileURL(catalog))],
  ["an object with a folder", ({ folder }, catalog) => create(catalog, { baseUrl: folder })],
])("Node loads from %s", async (_, openFrom) => {
  for (const content of [plainContent(sources), hashedContent(sources)]) {
    const addressables = openFrom(await onDisk(content), content.catalog);
    const room = await addressables.loadAssetAsync("room #1", createHost());
    expect(room.result.meshes.map(({ name }) => name)).toEqual(["room-mesh"]);
  }
});

test("a missing local file says so", async () => {
  const { folder } = await onDisk({ files: {} });
  await expect(create(`${folder}/none.json`).initializeAsync()).rejects.toThrow("none.json: there is no such file");
});

test("a remote catalog cannot name a local file", async () => {
  const { folder, noteUrl } = await onDisk(plainContent(sources));
  const built = hashedContent(sources).catalog;
  built.files["note.txt"].url = noteUrl;
  const byPath = (path) => ({ version: 1, entries: [{ address: "note", path }] });
  for (const [catalog, options] of [
    [byPath(noteUrl)],
    [byPath(noteUrl.replace("file", "FILE"))],
    [built],
    [byPath("note.txt"), { baseUrl: folder }],
  ]) {
    const { addressables } = await open({ files: { "catalog.json": catalog } }, options);
    await expect(read(addressables, "note")).rejects.toThrow("remote content may not name");
  }
});

test("nor can a remote scene in a local catalog", async () => {
  const { noteUrl } = await onDisk(plainContent(sources));
  const server = await serve({ "a.gltf": { asset: { version: "2.0" }, buffers: [{ uri: noteUrl, byteLength: 5 }] } });
  const addressables = create({ version: 1, entries: [{ address: "a", path: `${server.url}a.gltf` }] });
  await expect(addressables.loadAssetAsync("a", createHost())).rejects.toThrow("remote content may not name");
});
