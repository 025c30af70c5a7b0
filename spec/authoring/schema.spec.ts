import { expect, test } from "@jest/globals";
import { Ajv } from "ajv";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { CATALOG_FIELDS, ENTRY_FIELDS, FILE_FIELDS, FORM_FIELDS, validateCatalog } from "../../lib/catalog/validate.js";
import { Workspace, game } from "./workspace.js";

const schema = JSON.parse(readFileSync(new URL("../../catalog/catalog.schema.json", import.meta.url), "utf8"));
const fitsSchema = new Ajv({ strict: true }).compile(schema);
const fitsRuntime = (catalog) =>
  !validateCatalog(catalog).some(({ kind }) => kind === "shape" || kind === "unknownKey");

const HASH = "0123456789abcdef".repeat(4);
const complete = () => ({
  $schema: "schema.json",
  version: 1,
  buildScenes: ["a.babylon"],
  entries: [{ address: "b", path: "b", guid: "c", labels: ["d"], format: "glb", root: "f" }],
  files: {
    b: {
      url: "e",
      hash: HASH,
      size: 1,
      dependencies: ["b"],
      fallbacks: ["b"],
      copies: { low: "b" },
      originals: ["b"],
      decoders: ["draco"],
      root: "f",
      modules: ["light:0"],
      forms: {
        high: {
          url: "g",
          hash: HASH,
          size: 1,
          dependencies: ["b"],
          decoders: ["meshopt"],
          modules: ["light:0"],
          inflatedSize: 2,
          format: "env",
        },
      },
    },
  },
});

/** The path of every value, and of one more in each object. */
function pathsIn(value, path = []) {
  if (typeof value !== "object") return [path];
  const inner = Object.entries(value).flatMap(([key, member]) => pathsIn(member, [...path, key]));
  return [path, ...inner, ...(Array.isArray(value) ? [] : [[...path, "unknown"]])];
}

function changed(path, value) {
  const root = { catalog: complete() };
  const steps = ["catalog", ...path];
  steps.slice(0, -1).reduce((owner, step) => owner[step], root)[steps.at(-1)] = value;
  return JSON.parse(JSON.stringify(root)).catalog;
}

test.each([
  ["catalog", schema, CATALOG_FIELDS, complete()],
  ["entry", schema.definitions.entry, ENTRY_FIELDS, complete().entries[0]],
  ["file", schema.definitions.file, FILE_FIELDS, complete().files.b],
  ["form", schema.definitions.form, FORM_FIELDS, complete().files.b.forms.high],
])("the schema describes each key of the runtime's %s, and no other", (_, { properties }, fields, sample) => {
  expect(Object.keys(properties).sort()).toEqual(Object.keys(fields).sort());
  expect(Object.keys(sample).sort()).toEqual(Object.keys(fields).sort());
  for (const { description } of Object.values(properties)) expect(description).toMatch(/\w.*\.$/);
});

test("the schema and the runtime agree on every value in every place", () => {
  const numbers = [0, 1, 2, -1, 1.5];
  const strings = ["", " ", "\u00a0", "1", HASH, HASH.toUpperCase(), `${HASH}0`];
  const values = [undefined, null, true, [], [""], ["x"], [1], [{}], {}, ...numbers, ...strings];
  const catalogs = pathsIn(complete()).flatMap((path) => values.map((value) => changed(path, value)));
  expect(catalogs.filter((catalog) => fitsSchema(catalog) !== fitsRuntime(catalog))).toEqual([]);
  expect(new Set(catalogs.map(fitsRuntime))).toEqual(new Set([true, false]));

  const agree = (path, value) => fitsSchema(changed(path, value)) === fitsRuntime(changed(path, value));
  fc.assert(fc.property(fc.constantFrom(...pathsIn(complete())), fc.jsonValue(), agree), { seed: 1, numRuns: 500 });
});

test("what init and build write fits the schema", async () => {
  const workspace = new Workspace(game());
  workspace.remove("content/catalog.json");
  await workspace.run("init ./content");
  await workspace.run("build ./content --out ./out");
  expect(["content", "out"].map((folder) => fitsSchema(workspace.json(`${folder}/catalog.json`)))).toEqual([
    true,
    true,
  ]);
});
