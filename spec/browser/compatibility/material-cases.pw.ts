import { level, material, mesh, png } from "../../support/scene-files.js";
import { hue, setUp, warningsOfLoading } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";

const withMaterial = (values) => level("a", { materials: [material("a-material", values)] });

test("a material that can never be drawn says why, and is not waited for", async ({ page, server, open, logs }) => {
  const options = { attributes: ["position"] };
  const files = {
    "terrain.babylon": withMaterial({ customType: "BABYLON.TerrainMaterial", mixTexture: { name: "t.png" } }),
    "mix.babylon": withMaterial({ customType: "BABYLON.MixMaterial" }),
    "shader.babylon": withMaterial({ customType: "BABYLON.ShaderMaterial", shaderPath: "./gone", options }),
    "nodes.babylon": withMaterial({ customType: "BABYLON.NodeMaterial", blocks: [], outputNodes: [] }),
  };
  await setUp({ page, server, open }, { ...files, "t.png": png([255, 0, 0]) });
  for (const stage of ["vertex", "fragment"]) server.misbehave(`gone.${stage}.fx`, { status: 404 });
  const reasons = [
    "without diffuseTexture1, diffuseTexture2, diffuseTexture3.",
    "without mixTexture1,",
    "./gone.vertex.fx cannot be read",
    "its blocks make no shader",
  ];
  logs.expect(...reasons);
  const warned = await warningsOfLoading(page, Object.keys(files));
  expect(warned).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
});

test("a ShaderMaterial whose files are served is drawn with them", async ({ page, server, open }) => {
  const options = { attributes: ["position"] };
  const file = withMaterial({ customType: "BABYLON.ShaderMaterial", shaderPath: "./green", options });
  server.add({
    "green.vertex.fx": "attribute vec3 position; void main() { gl_Position = vec4(position, 1.0); }",
    "green.fragment.fx": "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }",
  });
  await setUp({ page, server, open }, { "a.babylon": file });
  expect(hue(await page.evaluate(() => load("a.babylon").then(() => colourAt())))).toBe("g");
});

test("subsurface profiles that the host cannot take give a warning", async ({ page, server, open, logs }) => {
  await setUp(
    { page, server, open },
    { "a.babylon": level("a", { ssDiffusionProfileColors: [{ r: 1, g: 1, b: 1 }] }) },
  );
  logs.expect("enableSubSurfaceForPrePass");
  expect(await page.evaluate(() => load("a.babylon").then(() => warnings.length))).toBe(1);
});

test("prefab instances have fur, and their water reflects them alone", async ({ page, server, open }) => {
  const pond = {
    materials: [
      { id: "water", name: "water", customType: "BABYLON.WaterMaterial", renderList: ["cat"] },
      { id: "fur", name: "fur", customType: "BABYLON.FurMaterial", sourceMeshName: "cat", quality: 3 },
    ],
    meshes: [mesh("pond", { materialId: "water" }), mesh("cat", { materialId: "fur" })],
  };
  await setUp({ page, server, open }, { "a.babylon": level("a"), "pond.babylon": pond });
  const seen = await page.evaluate(async () => {
    await importMaterialLibrary();
    await load("a.babylon");
    const spawn = () => scenes.addressables.instantiateAsync("pond.babylon", host);
    const instances = [await spawn(), await spawn()];
    const cats = instances.map(({ rootNodes }) => rootNodes.find(({ name }) => name === "cat"));
    const { reflectionTexture } = host.getMaterialByName("water");
    const reflected = () =>
      reflectionTexture.getCustomRenderList(0, [...reflectionTexture.renderList]).map((each) => cats.indexOf(each));
    const programs = webGl.totals.linkProgram;
    drawFrame();
    const result = {
      compiledLate: webGl.totals.linkProgram - programs,
      shells: cats.map((cat) => cat.getChildMeshes().map((shell) => shell.material.furOffset.toFixed(2))),
      reflected: [reflected()],
    };
    instances[0].release();
    result.reflected.push(reflected());
    instances[1].release();
    await settled();
    return { ...result, materials: host.materials.map(({ name }) => name).filter((name) => !/default/.test(name)) };
  });
  const shells = Array(2).fill(["0.33", "0.67"]);
  expect(seen).toEqual({ compiledLate: 0, shells, reflected: [[0, 1], [1]], materials: ["a-material"] });
});

test("UseSerializedUrlIfAny takes a relative url from the page", async ({ page, server, open }) => {
  const file = withMaterial({ diffuseTexture: { name: "Grass (Base Color)", url: "images/grass.png" } });
  await setUp(
    { page, server, open },
    { "levels/a.babylon": file, "images/grass.png": png([0, 255, 0]) },
    { kind: "full" },
  );
  const colour = await page.evaluate(async () => {
    BABYLON.Texture.UseSerializedUrlIfAny = true;
    await load("levels/a.babylon");
    return colourAt();
  });
  expect(hue(colour)).toBe("g");
});
