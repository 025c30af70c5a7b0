import { expect, test } from "@jest/globals";
import { AddressablesError } from "babylon-addressables";
import fc from "fast-check";
import { continueChecksum } from "../../lib/formats/packed/layout.js";
import { gridMesh } from "../support/grid-mesh.js";
import { mesh } from "../support/scene-files.js";
import { pack, unpack } from "./round-trip.js";

const keys = Array.from({ length: 20 }, (_, frame) => ({ frame, values: [frame / 4, Math.sqrt(frame)] }));
const GOOD = pack({ meshes: [gridMesh("ground", 17, { animations: [{ keys }] }), mesh("a"), mesh("b")] });
const HEADER_END = 16 + GOOD.readUInt32LE(12);
const header = () => JSON.parse(GOOD.subarray(16, HEADER_END).toString());

const outcomeOf = (bytes: Uint8Array, options = {}) =>
  unpack(bytes, options).then(
    () => "opened",
    (error) => (error instanceof AddressablesError && error.url === "level.bpack" ? error.code : error),
  );

/** Makes the checksum right again, as a faulty encoder or an attacker would, so that the decoder itself is tried. */
function sealed(bytes: Buffer) {
  bytes.writeInt32LE(continueChecksum(0, bytes.subarray(12)), 8);
  return bytes;
}

function withHeader(value, body = GOOD.subarray(HEADER_END)) {
  const text = Buffer.from(JSON.stringify(value));
  const bytes = Buffer.concat([GOOD.subarray(0, 16), text, body]);
  bytes.writeUInt32LE(text.length, 12);
  return sealed(bytes);
}

function flipped(changes: [number, number][]) {
  const bytes = Buffer.from(GOOD);
  for (const [at, bits] of changes) bytes[at] ^= bits;
  return bytes;
}

const change = fc.tuple(fc.nat(GOOD.length - 1), fc.integer({ min: 1, max: 255 }));
const RUNS = { seed: 11, numRuns: 250 };

test("a changed byte, or a file cut off or added to, is an INVALID_SCENE", async () => {
  expect(await outcomeOf(withHeader(header()))).toBe("opened");
  const damaged = fc.oneof(
    change.map((one) => flipped([one])),
    fc.nat(GOOD.length - 1).map((length) => GOOD.subarray(0, length)),
    fc.uint8Array({ minLength: 1 }).map((more) => Buffer.concat([GOOD, more])),
  );
  await fc.assert(
    fc.asyncProperty(damaged, async (bytes) => expect(await outcomeOf(bytes)).toBe("INVALID_SCENE")),
    RUNS,
  );
});

test("damage behind a right checksum ends with a coded error or a scene", async () => {
  const outcomes = new Set();
  const collect = async (changes) => void outcomes.add(await outcomeOf(sealed(flipped(changes))));
  await fc.assert(fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), collect), RUNS);
  // Recipes are a few bytes of the whole, and decide the most.
  let at = HEADER_END + header().parts[0].bytes;
  for (const { planes } of header().groups) {
    for (let byte = 0; byte < planes[0]; byte++)
      for (const bits of [1, 4, 8, 16, 32, 128]) await collect([[at + byte, bits]]);
    at += planes.reduce((sum, length) => sum + length);
  }
  expect(outcomes).toEqual(new Set(["opened", "INVALID_SCENE"]));
});

test("any value in any place of the header ends with a coded error or a scene, and pollutes nothing", () => {
  const places = [["unpackedBytes"], ["parts"], ["parts", 0, "path"], ["parts", 0, "bytes"], ["groups"]];
  for (const key of ["owners", "key", "kind", "planes"]) places.push(["groups", 1, key]);
  const values = fc.oneof(fc.jsonValue(), fc.constantFrom("__proto__", ["__proto__"], "keys", "index", 2 ** 53, -1));
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...places), values, async (place, value) => {
      const changed = header();
      place.slice(0, -1).reduce((owner, step) => owner[step], changed)[place.at(-1)] = value;
      expect(["opened", "INVALID_SCENE", "LIMIT_EXCEEDED"]).toContain(await outcomeOf(withHeader(changed)));
      expect(Object.keys(Object.prototype)).toEqual([]);
    }),
    RUNS,
  );
});

test("a tiny file that claims a huge array is refused before any of it is allocated", async () => {
  const json = Buffer.from(`{"uvs":0}`);
  // Method 2, then 100,000,000 elements in four digits, a stride of 1 and no decimals.
  const recipe = [[2, 0x80, 1, 0], [0xc2], [0xd7], [0x2f]];
  const planes = [...recipe.map((plane) => plane.length), ...Array(16).fill(0)];
  const groups = [{ owners: [], key: "uvs", kind: "float32", planes }];
  const claim = { unpackedBytes: 5e8, parts: [{ path: [], bytes: json.length }], groups };
  const bytes = withHeader(claim, Buffer.concat([json, Buffer.from(recipe.flat())]));
  await expect(unpack(bytes)).rejects.toThrow("an array's description is impossible");
});

test("the unpacked size is held to the limit, whatever the header says", async () => {
  const { unpackedBytes } = header();
  expect(await outcomeOf(GOOD, { limits: { maxFileBytes: unpackedBytes } })).toBe("opened");
  expect(await outcomeOf(GOOD, { limits: { maxFileBytes: unpackedBytes - 1 } })).toBe("LIMIT_EXCEEDED");
  await expect(unpack(withHeader({ ...header(), unpackedBytes: unpackedBytes - 1 }))).rejects.toThrow(
    "than it declares",
  );
});

test("nesting is held to the limit, across parts", async () => {
  const bytes = pack({ meshes: [{ name: "x".repeat(70_000) }, { a: { b: {} } }] });
  expect(await outcomeOf(bytes, { limits: { maxJsonDepth: 5 } })).toBe("opened");
  expect(await outcomeOf(bytes, { limits: { maxJsonDepth: 4 } })).toBe("LIMIT_EXCEEDED");
});

test("a later version says to upgrade", async () => {
  const message = expect.stringMatching(/version 3.*Upgrade babylon-addressables/);
  await expect(unpack(flipped([[4, 2]]))).rejects.toMatchObject({ code: "INVALID_SCENE", message });
});
