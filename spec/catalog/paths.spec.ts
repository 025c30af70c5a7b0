import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { encodePath, fromDiskPath, isRemote, resolveReference, tidyPath, toDiskPath } from "../../lib/catalog/paths.js";
import { open, read } from "../addressables/support.js";

const BASE = "https://cdn.test/game/";

test.each([
  ["my level #2.txt", "my level #2.txt", ""],
  ["100%.txt", "100%.txt", ""],
  ["100%ab.txt", "100%ab.txt", ""],
  ["two%20words.txt", "two words.txt", ""],
  ["a\\b\\..\\c.txt", "a/c.txt", ""],
  ["lv:1.txt", "lv:1.txt", ""],
  ["森/レベル.txt", "森/レベル.txt", ""],
  ["a.txt?sig=x/y%2Fz&v=a\\b", "a.txt", "?sig=x/y%2Fz&v=a\\b"],
  ["/rooted.txt", "rooted.txt", ""],
  ["café.txt", "café.txt".normalize("NFD"), ""],
])("the path %j reaches the file %j", async (path, name, query) => {
  const catalog = { version: 1, entries: [{ address: "a", path }] };
  const { server, addressables } = await open({ files: { "catalog.json": catalog, [name]: "found" } });
  expect(await read(addressables, "a")).toBe("found");
  expect(server.requests.at(-1)).toMatchObject({ name, query });
});

test.each([
  ["..\\textures\\a.png", "levels/x.babylon?v=1/2", "textures/a.png"],
  ["../../a.png", "levels/x.babylon", "../a.png"],
  ["/a.png", "levels/x.babylon", "/a.png"],
  ["a.png?v=2", "https://other.test/levels/x.babylon", "https://other.test/levels/a.png?v=2"],
  ["/a.png", "https://other.test/levels/x.babylon", "https://other.test/a.png"],
  ["//third.test/a.png", "https://other.test/x.babylon", "https://third.test/a.png"],
  ["data:image/png;base64,a//b", "x.babylon", "data:image/png;base64,a//b"],
])("%j, named by %j, is %j", (reference, from, path) => {
  expect(resolveReference(reference, from)).toBe(path);
});

describe("properties of paths", () => {
  const pieces = ["/", "\\", ".", "..", "%", "%2", "%25", "%2e", "%2F", "%3f", "%C3", "%A9", "%20", "?", "#", " ", ":"];
  const piece = fc.oneof(
    fc.constantFrom(...pieces, "a", "F", "e", "\u0301", "data", "\t", "%CC%81"),
    fc.string({ unit: "grapheme", maxLength: 1 }),
  );
  const anyPath = fc.array(piece, { maxLength: 8 }).map((parts) => parts.join(""));
  const fileName = anyPath.filter((name) => !/\/|^\.{0,2}$/.test(name)).map((name) => name.normalize());
  const check = (...property) => fc.assert(fc.property(...property), { seed: 5, numRuns: 1500 });

  test("tidying twice changes nothing", () => {
    check(anyPath, (path) => expect(tidyPath(tidyPath(path))).toBe(tidyPath(path)));
  });

  test("a name on disk comes back exactly, from the path and from its URL", () => {
    check(fc.array(fileName, { minLength: 1, maxLength: 3 }), (names) => {
      const path = fromDiskPath(names.join("/"));
      const url = new URL(encodePath(path), BASE);
      expect(toDiskPath(path)).toBe(names.join("/"));
      expect(url.href.slice(BASE.length).split("/").map(decodeURIComponent)).toEqual(names);
    });
  });

  test("a relative path stays on the catalog's origin", () => {
    check(anyPath.map(tidyPath), (path) => {
      fc.pre(!isRemote(path));
      expect(new URL(encodePath(path), BASE)).toMatchObject({ origin: "https://cdn.test", hash: "" });
    });
  });
});
