import { describe, expect, test } from "@jest/globals";
import { AssetReference } from "babylon-addressables";
import fc from "fast-check";
import { create, failureOf, open, read } from "../addressables/support.js";

const GUID = "3f2a9c0e5b7d4e118a6c2d9f0b1e7a44";
const baseUrl = "https://cdn.test/game";
const catalog = {
  version: 1,
  buildScenes: ["scenes/Title.babylon", "levels/forest.BABYLON"],
  entries: [
    { address: "levels/forest", path: "levels/forest.BABYLON", guid: GUID, labels: ["chapter1", "green"] },
    { address: "levels/cave", path: "9f2c?token=a/b.c", format: "GLB", labels: ["chapter1"] },
    { address: "difficulty/hard", path: "https://other.test/hard.json", labels: ["green"] },
  ],
};

async function locate(...lookup) {
  const addressables = create(catalog, { baseUrl });
  await addressables.initializeAsync();
  return addressables.locate(...lookup);
}

const addressesOf = async (...lookup) => (await locate(...lookup)).map(({ address }) => address);

describe("locate", () => {
  test("describes an entry", async () => {
    expect(await locate("levels/forest")).toEqual([
      {
        name: "forest",
        path: "levels/forest.BABYLON",
        url: "https://cdn.test/game/levels/forest.BABYLON",
        format: "babylon",
        address: "levels/forest",
        guid: GUID,
        labels: ["chapter1", "green"],
        buildIndex: 1,
      },
    ]);
  });

  test("takes the format from the entry, and sends the query untouched", async () => {
    const [cave] = await locate("levels/cave");
    expect(cave).toMatchObject({ format: "glb", name: "9f2c", url: "https://cdn.test/game/9f2c?token=a/b.c" });
  });

  test.each([[0], ["Title"], ["scenes/Title.babylon"], [".\\scenes\\Title.babylon"]])(
    "finds a build scene by %j",
    async (key) => {
      expect(await locate(key)).toMatchObject([{ name: "Title", buildIndex: 0, address: null }]);
    },
  );

  test("finds a GUID however it is written", async () => {
    expect(await addressesOf(new AssetReference("{3F2A9C0E-5B7D-4E11-8A6C-2D9F0B1E7A44}"))).toEqual(["levels/forest"]);
  });

  test("joins keys as a union or an intersection", async () => {
    expect(await addressesOf(["chapter1", "green"])).toEqual(["levels/forest", "levels/cave", "difficulty/hard"]);
    expect(await addressesOf(["chapter1", "green"], { mergeMode: "intersection" })).toEqual(["levels/forest"]);
    await expect(addressesOf([], { mergeMode: "both" })).rejects.toThrow("mergeMode");
  });

  test("gives nothing for what the catalog lacks", async () => {
    expect(await addressesOf(["nothing", "constructor", 2, -1, 0.5, NaN, new AssetReference("0")])).toEqual([]);
  });

  test("says when the catalog has not arrived", async () => {
    const { addressables } = await open({ files: { "catalog.json": catalog } });
    expect(() => addressables.locate("green")).toThrow(expect.objectContaining({ code: "NOT_LOADED" }));
    await addressables.initializeAsync();
    expect(addressables.locate("green")).toHaveLength(2);
  });
});

describe("an unknown key", () => {
  test.each([
    ["levels/frost", 'Did you mean "levels/forest"?'],
    ["Levels/Cave", 'Did you mean "levels/cave"?'],
    ["hard", 'Did you mean "difficulty/hard"?'],
    ["levels/cave.glb", 'Did you mean "levels/cave"?'],
    ["something else", "babylon-addressables list"],
    [7, "has 2"],
  ])("%j comes with advice", async (key, advice) => {
    const error = await failureOf(create(catalog).loadAssetAsync(key));
    expect(error).toMatchObject({ code: "UNKNOWN_KEY", key, message: expect.stringContaining(advice) });
  });

  test.each([[undefined], [null], [{}], [new AssetReference(5)]])("%j is an invalid argument", async (key) => {
    await expect(create(catalog).loadAssetAsync(key)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });
});

describe("any string is a safe address", () => {
  const AWKWARD = ["__proto__", "constructor", "toString", "0", "a/../b", "a?b#c", "<b>", "\ud800", "a\nb", "日本語"];

  test("as an address, a label, a GUID and a file's name", async () => {
    const entries = AWKWARD.map((address, at) => ({ address, path: `${at}.txt`, guid: address }));
    entries.push({ address: "file", path: "__proto__", format: "txt", labels: ["hasOwnProperty"] });
    const files = Object.fromEntries([...AWKWARD.map((_, at) => [`${at}.txt`, `#${at}`]), ["__proto__", "own"]]);
    const { addressables } = await open({ files: { ...files, "catalog.json": { version: 1, entries } } });
    for (const [at, address] of AWKWARD.entries()) {
      expect([await read(addressables, address), await read(addressables, new AssetReference(address))]).toEqual([
        `#${at}`,
        `#${at}`,
      ]);
    }
    expect(await read(addressables, "hasOwnProperty")).toBe("own");
  });

  test("whatever it is, unless it is blank", async () => {
    const property = fc.asyncProperty(fc.string({ unit: "binary" }), async (address) => {
      const addressables = create({ version: 1, entries: [{ address, path: "a.json" }] });
      if (address.trim() === "") return expect(addressables.initializeAsync()).rejects.toThrow("not blank");
      await addressables.initializeAsync();
      expect(addressables.locate(address)).toMatchObject([{ path: "a.json" }]);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
