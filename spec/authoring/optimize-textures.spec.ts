import { describe, expect, test } from "@jest/globals";
import sharp from "sharp";
import {
  bmpOf,
  dataUrlOf,
  envOf,
  floatDds,
  hdrOf,
  photo,
  picture,
  pngOf,
  showing,
  tgaOf,
} from "../support/optimizable-files.js";
import { psnr } from "../support/psnr.js";
import { level } from "../support/scene-files.js";
import { buildOptimized, decode } from "./optimized-build.js";

const channel = ({ data }, which) => data.filter((_, at) => at % 4 === which);
const isSame = (first, second) => Buffer.from(first.data).equals(second.data);

describe("an optimized texture", () => {
  test("loses a little if it is a colour, and has a half, a quarter and a preview", async () => {
    const source = picture(512, { height: 256 });
    const built = await buildOptimized({ "a.babylon": showing({ diffuseTexture: "t.png" }), "t.png": pngOf(source) });
    const forms = await Promise.all(["high", "medium", "low", "preview"].map((form) => built.pixelsOf("t.png", form)));
    expect(forms.map(({ width, height }) => `${width}x${height}`)).toEqual(["512x256", "256x128", "128x64", "128x64"]);
    expect(psnr(source, forms[0])).toBeGreaterThan(32);
    expect(built.recordOf("t.png", "high").size).toBeLessThan(built.recordOf("t.png").size / 3);
  });

  test("is lossless where no quality keeps within the bound", async () => {
    const source = picture(128);
    source.data.forEach((_, at) => at % 4 < 3 && (source.data[at] = ((at >> 2) + (at % 4)) % 2 ? 255 : 0));
    const built = await buildOptimized({ "a.babylon": showing({ diffuseTexture: "t.bmp" }), "t.bmp": bmpOf(source) });
    expect(isSame(await built.pixelsOf("t.bmp", "high"), source)).toBe(true);
  });

  test.each(["bumpTexture", "metallicTexture", "opacityTexture", "lightmapTexture", "mixTexture"])(
    "keeps every value as a %s, even if it is also a colour",
    async (slot) => {
      const source = picture(96, { alpha: (x) => x });
      const scene = showing({ [slot]: "t.png", diffuseTexture: "t.png" });
      const built = await buildOptimized({ "a.babylon": scene, "t.png": pngOf(source) });
      expect(isSame(await built.pixelsOf("t.png", "high"), source)).toBe(true);
      expect(built.formsOf("t.png")).toEqual(["high", "low", "medium", "preview"]);
    },
  );

  test("keeps its alpha, and its colour under alpha 0, at every size", async () => {
    const source = picture(256, { alpha: (x, y) => (x < 0.5 ? 0 : y) });
    const built = await buildOptimized({ "a.babylon": showing({ diffuseTexture: "t.png" }), "t.png": pngOf(source) });
    expect(channel(await built.pixelsOf("t.png", "high"), 3)).toEqual(channel(source, 3));
    for (const form of ["high", "medium", "low"]) {
      const { data, width } = await built.pixelsOf("t.png", form);
      const [, green, , alpha] = data.subarray(4 * width * (0.75 * width + 0.25));
      expect([form, alpha, Math.abs(green - 145) < 30]).toEqual([form, 0, true]);
    }
  });

  test.each([
    ["pixel art", showing({ diffuseTexture: { name: "t.png", samplingMode: 1 } })],
    ["a sprite sheet", level("a", { texture: "t.png", spriteManagers: [{ textureUrl: "t.png" }] })],
    [
      "an input of a shader",
      showing({ textures: { table: { name: "t.png" } } }, { customType: "BABYLON.ShaderMaterial" }),
    ],
  ])("keeps its size and every value as %s", async (_, scene) => {
    const built = await buildOptimized({ "a.babylon": scene, "t.png": photo(128) });
    expect(built.formsOf("t.png")).toEqual(["high"]);
    expect(isSame(await built.pixelsOf("t.png", "high"), picture(128))).toBe(true);
  });

  test("that only code loads loses nothing, and has tiers", async () => {
    const built = await buildOptimized({ "t.png": photo(128) }, { entries: ["t.png"] });
    expect(built.formsOf("t.png")).toEqual(["high", "low", "medium", "preview"]);
    expect(isSame(await built.pixelsOf("t.png", "high"), picture(128))).toBe(true);
  });

  test("is not used if it is no smaller", async () => {
    const files = { "t.jpg": await sharp(photo(256)).jpeg({ quality: 5 }).toBuffer() };
    const built = await buildOptimized({ "a.babylon": showing({ diffuseTexture: "t.jpg" }), ...files });
    expect(built.formsOf("t.jpg")).toEqual(["low", "medium", "preview"]);
  });

  test("is turned as its Exif data says, and its colour profile is not applied", async () => {
    const turned = await sharp(photo(96, { height: 48 }))
      .withMetadata({ orientation: 6 })
      .withIccProfile("p3")
      .png({ compressionLevel: 0 })
      .toBuffer();
    const built = await buildOptimized({ "a.babylon": showing({ bumpTexture: "t.png" }), "t.png": turned });
    const stored = await sharp(turned, { ignoreIcc: true }).rotate(90).ensureAlpha().raw().toBuffer();
    expect(isSame(await built.pixelsOf("t.png", "high"), { data: stored })).toBe(true);
  });

  const odd = picture(67, { height: 45 });
  const clear = picture(67, { height: 45, alpha: (x) => x });
  test.each([
    ["a.tga", tgaOf(odd), odd],
    ["top.tga", tgaOf(clear, { bits: 32, fromTop: true }), clear],
    ["packets.tga", tgaOf(odd, { inPackets: true }), odd],
    ["a.bmp", bmpOf(odd), odd],
    ["top.bmp", bmpOf(odd, { fromTop: true }), odd],
  ])("is read from %s", async (name, file, pixels) => {
    const built = await buildOptimized({ "a.babylon": showing({ bumpTexture: name }), [name]: file });
    expect(isSame(await built.pixelsOf(name, "high"), pixels)).toBe(true);
  });

  test("that is damaged is stored as it is, with a warning", async () => {
    const files = { "a.png": photo(128).subarray(0, 900), "b.tga": tgaOf(odd).subarray(0, 900), "c.env": "junk" };
    const scene = showing({
      diffuseTexture: "a.png",
      bumpTexture: "b.tga",
      reflectionTexture: { name: "c.env", isCube: true },
    });
    const built = await buildOptimized({ "a.babylon": scene, ...files });
    expect(built.result.diagnostics.map(({ severity, message }) => `${severity} ${message.split(":")[0]}`)).toEqual(
      Object.keys(files).map((name) => `warning "${name}" is not optimized`),
    );
    expect(Object.keys(files).flatMap(built.formsOf)).toEqual([]);
  });

  test("is taken out of the .babylon files that embed it, and stored once", async () => {
    const embedding = (name) => showing({ diffuseTexture: { name, base64String: dataUrlOf(photo(128)) } });
    const built = await buildOptimized({ "a.babylon": embedding("one"), "b.babylon": embedding("other") });
    const [first, second] = ["a.babylon", "b.babylon"].map((key) => built.recordOf(key, "high"));
    expect([first.dependencies, second.dependencies]).toEqual([
      [expect.stringMatching(/^embedded:/)],
      first.dependencies,
    ]);
    expect(first.size).toBeLessThan(2000);
    expect(psnr(picture(128), await built.pixelsOf(first.dependencies[0]))).toBeGreaterThan(32);
  });
});

describe("rules", () => {
  const FILES = {
    "a.babylon": showing({ diffuseTexture: "art/wall.png", emissiveTexture: "ui/icon.png" }),
    "art/wall.png": photo(256),
    "ui/icon.png": photo(256, { seed: 2 }),
  };

  test("set the largest size and the quality, or exempt a file, and the last one holds", async () => {
    const rules = [
      { files: "**/*.png", maxSize: 64, quality: 10 },
      { files: ["art/**"], maxSize: 128 },
      { files: "ui/*", exempt: true },
      { files: "missing/**", role: "data" },
    ];
    const built = await buildOptimized(FILES, { optimize: { rules } });
    const widths = ["high", "medium", "low"].map(async (form) => (await built.pixelsOf("art/wall.png", form)).width);
    expect([await Promise.all(widths), built.formsOf("ui/icon.png")]).toEqual([[128, 64, 32], []]);
    expect(built.result.diagnostics.map(({ message }) => message)).toEqual([
      'The optimize rule for "missing/**" matches no file.',
    ]);

    const { size } = built.recordOf("art/wall.png", "high");
    await built.build({ optimize: { rules: [{ files: "art/*", maxSize: 128, quality: 90 }] } });
    expect(built.recordOf("art/wall.png", "high").size).toBeGreaterThan(2 * size);
  });

  test("never give a cube faces of different sizes", async () => {
    const names = ["px", "py", "pz", "nx", "ny", "nz"].map((side) => `sky_${side}.jpg`);
    const faces = Object.fromEntries(names.map((name, seed) => [name, photo(128, { seed })]));
    const scene = showing({ reflectionTexture: { name: "sky", isCube: true } });
    const built = await buildOptimized(
      { "a.babylon": scene, ...faces },
      { optimize: { rules: [{ files: "*_py.jpg", maxSize: 32 }] } },
    );
    expect(names.map(built.formsOf)).toEqual(Array(6).fill(["high"]));
    expect((await built.pixelsOf("sky_py.jpg", "high")).width).toBe(128);
  });

  test.each([
    ["yes", "optimize must be true, false or an object"],
    [{ rule: [] }, 'unknown key "rule". Did you mean "rules"?'],
    [{ rules: {} }, "optimize.rules must be a list"],
    [{ rules: [{ maxSize: 4 }] }, "optimize.rules[0].files must be a glob"],
    [{ rules: [{ files: "*", maxsize: 4 }] }, 'Did you mean "maxSize"?'],
    [{ rules: [{ files: "*", quality: 0.8 }] }, "quality must be a whole number from 1 to 100"],
    [{ rules: [{ files: "*", role: "color" }] }, 'role must be "colour", "data" or "exact"'],
  ])("%j is refused", async (optimize, message) => {
    const failure = { code: "INVALID_ARGUMENT", message: expect.stringContaining(message) };
    await expect(buildOptimized(FILES, { optimize })).rejects.toMatchObject(failure);
  });
});

describe("an optimized environment", () => {
  function readEnv(bytes) {
    const start = bytes.indexOf(0, 8) + 1;
    const manifest = JSON.parse(bytes.subarray(8, start - 1));
    const imageAt = ({ position, length }) => bytes.subarray(start + position, start + position + length);
    return { manifest, faces: manifest.specular.mipmaps.map(imageAt) };
  }

  test("has the same pixels and light as its .env, and its tiers leave out the largest mipmaps", async () => {
    const built = await buildOptimized({
      "a.babylon": level("a", { environmentTexture: "e.env" }),
      "e.env": envOf(128),
    });
    const [source, high, low] = [undefined, "high", "low"].map((form) => readEnv(built.bytesOf("e.env", form)));
    expect(high.manifest).toMatchObject({
      version: 2,
      imageType: "image/webp",
      width: 128,
      irradiance: source.manifest.irradiance,
    });
    for (const [at, face] of source.faces.entries())
      expect(isSame(await decode(face), await decode(high.faces[at]))).toBe(true);
    expect([low.manifest.width, low.faces]).toEqual([32, high.faces.slice(12)]);
  });

  test("is an .env with its diffuse light if it was a prefiltered .dds, unless that is too bright for one", async () => {
    const scenes = {
      "a.babylon": level("a", { environmentTexture: "a.dds" }),
      "b.babylon": level("b", { environmentTexture: "sun.dds" }),
    };
    const built = await buildOptimized({ ...scenes, "a.dds": floatDds(32), "sun.dds": floatDds(32, 5000) });
    expect([built.recordOf("a.dds", "high").format, built.formsOf("sun.dds")]).toEqual(["env", ["compressed"]]);
    expect(readEnv(built.bytesOf("a.dds", "high")).manifest.irradiance.xx[0]).toBeGreaterThan(0.1);
  });

  test("is no larger than its cube can show if it is a panorama", async () => {
    const scene = level("a", { environmentTexture: "e.hdr", environmentTextureSize: 32 });
    const built = await buildOptimized({ "a.babylon": scene, "e.hdr": hdrOf(512) });
    expect(built.bytesOf("e.hdr", "high").toString("latin1", 0, 60)).toContain("-Y 64 +X 128");
  });
});
