import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { create, failureOf, HTML_PAGE, open, read } from "../addressables/support.js";

const clean = {
  version: 1,
  buildScenes: ["scènes/Entrée.babylon"],
  entries: [{ address: "café: menu", path: "données/menu.json", labels: ["été"] }],
};
const text = JSON.stringify(clean, null, 2);
const utf16 = (content) => Buffer.from(content, "utf16le");

/** Opens a catalog file with no server: the parser is what is on trial. */
const openBytes = (body) => create("https://cdn.test/catalog.json", { fetch: async () => new Response(body) });

async function locationsIn(body) {
  const addressables = openBytes(body);
  await addressables.initializeAsync();
  return addressables.locate([0, "Entrée", "café: menu", "été"]);
}

describe("a catalog as people save it", () => {
  test.each(
    Object.entries({
      "a byte-order mark": `\ufeff${text}`,
      "two byte-order marks": `\ufeff\ufeff${text}`,
      "UTF-16": utf16(`\ufeff${text}`),
      "UTF-16, big-endian": utf16(`\ufeff${text}`).swap16(),
      "UTF-16 without a mark": utf16(text),
      CRLF: text.replaceAll("\n", "\r\n"),
      comments: `// It's "ours" [[[\n${text.replace("{", '{ /* a "quote: */')} // end`,
      "trailing commas": text.replace(/\n(\s*[\]}])/g, ",\n$1"),
      backslashes: text.replaceAll("/", "\\\\"),
      "stray spaces": text.replace(/"([^"\n]*é[^"\n]*)"/g, '" $1 "'),
      "no-break spaces": text.replaceAll("  ", "\u00a0\u00a0"),
      "decomposed accents": text.normalize("NFD"),
      "escaped colons": text.replace("café:", "café\\u003a"),
    }),
  )("with %s reads like a clean one", async (_, body) => {
    const locations = await locationsIn(body);
    expect(locations.map(({ path }) => path)).toEqual(["scènes/Entrée.babylon", "données/menu.json"]);
    expect(locations).toEqual(await locationsIn(text));
  });

  test.each([
    ["a legacy code page", Buffer.from(text, "latin1"), /legacy code page/],
    ["a repeated key", text.replace('"path"', '"path": "a", "path"'), /line 9, column 20: The key "path" is repeated/],
    ["a single backslash", text.replace("/", "\\"), /line 4.*single backslash/],
    ["a backslash that makes an escape", text.replace("/menu", "\\food"), /entries\[0\]\.path.*single backslash/],
    ["single quotes", text.replace('"version"', "'version'"), /line 2.*double quotes/],
    ["its end cut off", text.slice(0, 70), /cut off/],
    ["its end cut off in a string", text.slice(0, 50), /cut off/],
    ["a web page in its place", HTML_PAGE, /HTML page/],
    ["nothing in it", "", /is empty/],
    ["null in it", "null", /Make it an object/],
  ])("with %s is refused, naming the cause", async (_, body, cause) => {
    expect(await failureOf(locationsIn(body))).toMatchObject({
      code: "INVALID_CATALOG",
      url: "https://cdn.test/catalog.json",
      message: expect.stringMatching(cause),
    });
  });
});

describe("a catalog with faults", () => {
  const entry = (address, path, more = {}) => ({ address, path, ...more });

  test.each([
    [{ entries: [entry("a", "x.json"), entry(" a", "y.json")] }, /entries\[1\].*entries\[0\].*"x.json" and "y.json"/],
    [{ entries: [entry("a", "x", { guid: "AB" }), entry("b", "y", { guid: "ab" })] }, /entries\[1\]\.guid repeats/],
    [{ buildScenes: ["a/Main.babylon", "b/Main.glb"] }, /"Main" name two files/],
    [{ buildScenes: ["Main.babylon"], entries: [entry("Main", "other.babylon")] }, /"Main" name two files/],
    [{ entries: [entry("a", "x", { lables: [] })] }, /lables is an unknown key. Did you mean "labels"/],
    [{ entries: [{ address: "a" }] }, /entries\[0\] has no "path"/],
    [{ entries: [entry("a", "C:\\game\\x.json")] }, /relative to the catalog/],
    [{ entries: [entry("a", "https://")] }, /nor a URL/],
    [{ entries: {} }, /entries has the wrong kind of value. Make it an array/],
    [{ version: 2 }, /Update babylon-addressables/],
    [{ files: { a: { url: "a", hash: "AB", size: -1, dependencies: ["b"] } } }, /hash[^]*size[^]*not in "files"/],
  ])("%j is refused", async (faulty, message) => {
    const error = await failureOf(create({ version: 1, ...faulty }).initializeAsync());
    expect(error).toMatchObject({ code: "INVALID_CATALOG", message: expect.stringMatching(message) });
  });

  test("lists the first ten, and says where the rest are", async () => {
    const { message } = await failureOf(create({ version: 1, entries: Array(5000).fill(0) }).initializeAsync());
    expect(message.split("\n")).toHaveLength(12);
    expect(message).toContain("babylon-addressables check");
  });

  test("is fetched again by the next call", async () => {
    const { server, addressables } = await open({ files: { "catalog.json": clean, "données/menu.json": [1] } });
    server.misbehave("catalog.json", { body: HTML_PAGE, times: 1 });
    await expect(read(addressables, "été")).rejects.toMatchObject({ code: "INVALID_CATALOG" });
    expect(await read(addressables, "été")).toEqual([1]);
  });

  test("an address may be the name of a build scene with the same file", async () => {
    const addressables = create({ version: 1, buildScenes: ["./Main.glb"], entries: [entry("Main", "Main.glb")] });
    await addressables.initializeAsync();
    expect(addressables.locate("Main")).toMatchObject([{ address: "Main", buildIndex: 0 }]);
  });
});

describe("properties of the parser", () => {
  const name = fc.string({ unit: "grapheme", minLength: 1 }).filter((name) => name === name.trim().normalize());
  const opensOrRefuses = async (body) => {
    const error = await openBytes(body)
      .initializeAsync()
      .catch((error) => error);
    expect([undefined, "INVALID_CATALOG", "LIMIT_EXCEEDED"]).toContain(error && (error.code ?? error));
  };

  test("addresses come back exactly, in every encoding and with comments", async () => {
    const encode = fc.constantFrom(Buffer.from, utf16, (json) => Buffer.from(`/* " */${json}//`));
    const property = fc.asyncProperty(fc.uniqueArray(name, { minLength: 1 }), encode, async (addresses, encode) => {
      const entries = addresses.map((address) => ({ address, path: "a.json" }));
      const addressables = openBytes(encode(JSON.stringify({ version: 1, entries })));
      await addressables.initializeAsync();
      expect(addressables.locate(addresses).map(({ address }) => address)).toEqual(addresses);
    });
    await fc.assert(property, { seed: 2, numRuns: 100 });
  });

  test("damaged bytes open, or give a coded error", async () => {
    const bytes = Buffer.from(text);
    const damage = fc.tuple(fc.nat(bytes.length), fc.nat(20), fc.uint8Array({ maxLength: 4 }));
    const property = fc.asyncProperty(damage, ([at, cut, inserted]) =>
      opensOrRefuses(Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + cut)])),
    );
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test("any value in any field opens, or gives a coded error", async () => {
    const any = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string(), fc.array(fc.string()));
    const fields = (...keys) => fc.record(Object.fromEntries(keys.map((key) => [key, any])), { requiredKeys: [] });
    const catalog = fc.record(
      {
        version: fc.constant(1),
        buildScenes: any,
        entries: fc.array(fields("address", "path", "guid", "labels", "format")),
        files: fc.dictionary(fc.string(), fields("url", "hash", "size", "dependencies")),
      },
      { requiredKeys: ["version"] },
    );
    const property = fc.asyncProperty(catalog, (value) => opensOrRefuses(JSON.stringify(value)));
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });
});
