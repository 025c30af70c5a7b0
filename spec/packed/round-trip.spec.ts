import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { TimeSlicer } from "../../lib/common/time-slicer.js";
import { gridMesh } from "../support/grid-mesh.js";
import { mesh } from "../support/scene-files.js";
import { copy, pack, unpack } from "./round-trip.js";

const RUNS = { seed: 7, numRuns: 150 };
const FLOAT_KEYS = ["positions", "normals", "uvs", "colors"];

const roundTrip = (document) => unpack(pack(document));
const inFloat32 = (source) => ({
  ...source,
  ...Object.fromEntries(FLOAT_KEYS.filter((key) => source[key]).map((key) => [key, source[key].map(Math.fround)])),
});

const decimals = (digits: number, size: number) => fc.integer({ min: -size, max: size }).map((n) => n / 10 ** digits);
const kindsOfNumber = fc.constantFrom(
  fc.oneof(decimals(4, 10_000), fc.constant(-0)),
  decimals(0, 2 ** 31),
  decimals(9, 2 ** 31),
  fc.constantFrom(0, -0, 1, -1, 0.5),
  fc.float({ noNaN: true, noDefaultInfinity: true }),
  fc.double({ noNaN: true, min: -1e38, max: 1e38 }),
);

/** Tuples drawn from a small set, so that some repeat. */
const attribute = (count: number, stride: number) =>
  kindsOfNumber
    .chain((number) =>
      fc.array(fc.array(number, { minLength: stride, maxLength: stride }), { minLength: 1, maxLength: 30 }),
    )
    .chain((tuples) => fc.array(fc.constantFrom(...tuples), { minLength: count, maxLength: count }))
    .map((tuples) => tuples.flat());

const geometry = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.constant(260)).chain((count) =>
  fc.record({
    positions: attribute(count, 3),
    normals: attribute(count, 3),
    uvs: attribute(count, 2),
    colors: attribute(count + 1, 4),
    indices: fc.array(fc.oneof({ arbitrary: fc.nat(count), weight: 30 }, fc.nat()), { minLength: 1, maxLength: 60 }),
  }),
);

describe("a packed scene gives back", () => {
  test("any vertex data exactly as float32, and indices in their order", () =>
    fc.assert(
      fc.asyncProperty(fc.array(geometry, { maxLength: 3 }), async (meshes) => {
        const twice = [...meshes, ...meshes];
        const unpacked = await roundTrip({ meshes: twice });
        expect(copy(unpacked)).toEqual({ meshes: twice.map(inFloat32) });
        expect(unpacked.meshes.flatMap(Object.values).every(ArrayBuffer.isView)).toBe(true);
      }),
      { ...RUNS, numRuns: 25 },
    ));

  test("any animation keys, with exact frames and values within float32", () => {
    const keys = fc
      .tuple(kindsOfNumber, kindsOfNumber, fc.integer({ min: 0, max: 17 }))
      .chain(([frame, value, width]) =>
        fc.array(fc.record({ frame, values: fc.array(value, { minLength: width, maxLength: width }) })),
      );
    const rounded = (list) => list.map(({ frame, values }) => ({ frame, values: values.map(Math.fround) }));
    return fc.assert(
      fc.asyncProperty(keys, async (source) => {
        const { animationGroups } = await roundTrip({
          animationGroups: [{ targetedAnimations: [{ animation: { keys: source } }] }],
        });
        expect(rounded(animationGroups[0].targetedAnimations[0].animation.keys)).toEqual(rounded(source));
      }),
      RUNS,
    );
  });

  test("any other JSON as it was, wherever it stands", () =>
    fc.assert(
      fc.asyncProperty(fc.jsonValue(), async (value) => {
        const member = { other: value, animations: [{ keys: value }], metadata: { positions: [0.1], keys: value } };
        const document = copy({ value, meshes: [member, { positions: [value, "text"], indices: { value } }] });
        expect(await roundTrip(document)).toEqual(document);
      }),
      RUNS,
    ));

  test.each([
    ["a zero in the place of an array", `{"meshes":[{"uvs":0},{"uvs":[0.1,0.2]}]}`],
    ["numbers too large for float32", `{"meshes":[{"positions":[1e39,0.1,1e999]}],"far":-1e999,"zero":-0}`],
    ["null among numbers", `{"meshes":[{"positions":[0.1,null,0.3]}]}`],
    ["indices that are not indices", `{"meshes":[{"indices":[0,-1,2]},{"indices":[0.5]},{"indices":[4294967295]}]}`],
    ["bone indices packed in 32 bits", `{"meshes":[{"matricesIndices":[50462977,4294967295]}]}`],
    ["keys with tangents", `{"animations":[{"keys":[{"frame":0,"values":[0.1,0.2,0.3,[1,2,3],null]}]}]}`],
    ["keys with more to them", `{"animations":[{"keys":[{"frame":0,"values":[0.1],"easing":2}]}]}`],
    [
      "keys with few decimals",
      `{"animations":[{"keys":[{"frame":0.1,"values":[0.1]},{"frame":2,"values":[16777217]}]}]}`,
    ],
    [
      "metadata that looks like keys",
      `{"metadata":{"animations":[{"keys":[{"frame":0,"values":[0.12345678912345]}]}]}}`,
    ],
    [
      "__proto__ and a lone surrogate",
      `{"__proto__":{"animations":[{"keys":[{"frame":1,"values":[2]}]}]},"a":"\\ud800"}`,
    ],
  ])("%s as it was", async (_, text) => {
    expect(await roundTrip(JSON.parse(text))).toEqual(JSON.parse(text));
  });

  test("16-bit indices only where none is the restart index", async () => {
    const { meshes } = await roundTrip({ meshes: [{ indices: [0, 1, 65534] }, { indices: [65535, 1, 0] }] });
    expect(meshes.map(({ indices }) => indices.BYTES_PER_ELEMENT)).toEqual([2, 4]);
  });

  test("arrays that can be changed without changing another, or the file", async () => {
    const bytes = pack({ meshes: [mesh("a"), mesh("b")] });
    const { meshes } = await unpack(bytes);
    for (const key of ["positions", "normals", "uvs", "indices"]) meshes[0][key].fill(7);
    expect(copy(meshes[1])).toEqual(mesh("b"));
    expect(copy((await unpack(bytes)).meshes[0])).toEqual(mesh("a"));
  });

  test("long lists inside long lists", async () => {
    const rows = (count: number) => Array.from({ length: count }, (_, at) => ({ at, text: "x".repeat(1000) }));
    const document = { meshes: [...rows(100), { instances: rows(150), ...mesh("inner") }, ...rows(100)] };
    expect(copy(await roundTrip(document))).toEqual(document);
  });
});

describe("a large packed scene", () => {
  const ground = gridMesh("ground", 100);
  const document = { meshes: [ground, ...Array.from({ length: 600 }, (_, at) => mesh(`tile ${at}`))] };
  const bytes = pack(document);

  test("is exact, and under gzip at most 0.8 of its source", async () => {
    expect(copy((await unpack(bytes)).meshes[0])).toEqual(inFloat32(ground));
    expect(gzipSync(bytes).length / gzipSync(JSON.stringify(document)).length).toBeLessThan(0.8);
  });

  test("offers to pause within one large array", async () => {
    let offers = 0;
    const slicer = new TimeSlicer(() => (offers++, Infinity));
    await unpack(pack({ meshes: [{ positions: ground.positions }] }), { slicer });
    expect(offers).toBeGreaterThan(ground.positions.length / 2000);
  });

  test("stops when it is cancelled", async () => {
    const controller = new AbortController();
    const unpacking = unpack(bytes, { slicer: new TimeSlicer(() => 0, controller.signal) });
    controller.abort();
    await expect(unpacking).rejects.toMatchObject({ name: "AbortError" });
  });
});

// A deliberate change of the encoder changes this hash. Nothing else may: every player would download every scene again.
test("the same scene gives the same bytes on every machine", () => {
  const source = readFileSync(new URL("../frozen/v1/hand-written/levels/meadow.babylon", import.meta.url), "utf8");
  const hash = createHash("sha256")
    .update(pack(JSON.parse(source)))
    .digest("hex");
  expect(hash).toBe("7a3b66e9796f4e193d7fea1523513a48deb697e89ba0e0846b65afebaa29f60b");
});
