import { test } from "../support/fixtures.js";
import { expectLikeStock, VIEWPORT } from "./like-stock.js";

test.use({ viewport: VIEWPORT });

const PLAIN = {
  cell: ({ ball, make, texture }) => {
    ball.material = make("CellMaterial", { diffuseTexture: texture("a.png"), computeHighLevel: true });
  },
  custom: ({ ball, make, texture }) => {
    ball.material = make("CustomMaterial", { diffuseTexture: texture("a.png") });
  },
  pbrCustom: ({ ball, make, texture }) => {
    ball.material = make("PBRCustomMaterial", { albedoTexture: texture("a.png"), metallic: 0, roughness: 1 });
  },
  fire: ({ ball, make, texture }) => {
    const [diffuseTexture, distortionTexture, opacityTexture] = ["a.png", "bump.png", "c.png"].map(texture);
    ball.material = make("FireMaterial", { diffuseTexture, distortionTexture, opacityTexture });
  },
  gradient: ({ ball, make }) => {
    ball.material = make("GradientMaterial", { topColor: BABYLON.Color3.Green(), offset: 0.5 });
  },
  grid: ({ ball, ground, make, texture }) => {
    ball.material = ground.material = make("GridMaterial", { gridRatio: 0.5, opacityTexture: texture("a.png") });
  },
  lava: ({ ball, make, texture }) => {
    ball.material = make("LavaMaterial", { diffuseTexture: texture("a.png"), noiseTexture: texture("b.png") });
  },
  mix: ({ ground, make, texture }) => {
    ground.material = make("MixMaterial", { mixTexture1: texture("mix.png") });
    ["a.png", "b.png", "c.png", "a.png"].forEach((name, at) => {
      ground.material[`diffuseTexture${at + 1}`] = texture(name);
    });
  },
  normal: ({ ball, make, texture }) => {
    ball.material = make("NormalMaterial", { diffuseTexture: texture("a.png") });
  },
  shadowOnly: ({ ball, ground, sun, make }) => {
    ground.material = make("ShadowOnlyMaterial", { activeLight: sun });
    ground.receiveShadows = true;
    sun.position.set(4, 8, -4);
    new BABYLON.ShadowGenerator(128, sun).addShadowCaster(ball);
  },
  simple: ({ ball, make, texture }) => {
    ball.material = make("SimpleMaterial", { diffuseTexture: texture("b.png") });
  },
  sky: ({ scene, make }) => {
    const box = BABYLON.CreateBox("sky", { size: 100 }, scene);
    box.material = make("SkyMaterial", { backFaceCulling: false, inclination: 0.2 });
  },
  terrain: ({ ground, make, texture }) => {
    ground.material = make("TerrainMaterial", { mixTexture: texture("mix.png") });
    ["a.png", "b.png", "c.png"].forEach((name, at) => {
      ground.material[`diffuseTexture${at + 1}`] = texture(name);
      ground.material[`bumpTexture${at + 1}`] = texture("bump.png");
    });
  },
  triPlanar: ({ ball, make, texture }) => {
    const [diffuseTextureX, diffuseTextureY, diffuseTextureZ] = ["a.png", "b.png", "c.png"].map(texture);
    ball.material = make("TriPlanarMaterial", { diffuseTextureX, diffuseTextureY, diffuseTextureZ, tileSize: 2 });
    for (const axis of "XYZ") ball.material[`normalTexture${axis}`] = texture("bump.png");
  },
};

const LOOKING_UP_MESHES = {
  water: ({ scene, ball, ground, make, texture }) => {
    ball.material = Object.assign(new BABYLON.StandardMaterial("ball", scene), { emissiveTexture: texture("a.png") });
    ground.material = make("WaterMaterial", { bumpTexture: texture("bump.png"), waveHeight: 0, bumpHeight: 0.05 });
    ground.material.addToRenderList(ball);
  },
  fur: ({ scene, ball, make, texture, library }) => {
    const furTexture = library.FurMaterial.GenerateTexture("fur", scene);
    ball.material = make("FurMaterial", {
      diffuseTexture: texture("a.png"),
      furTexture,
      furSpacing: 0.5,
      furLength: 0.1,
      furColor: BABYLON.Color3.White(),
    });
    for (const shell of library.FurMaterial.FurifyMesh(ball, 6).slice(1)) shell.doNotSerialize = true;
  },
  furWithSavedShells: ({ scene, ball, make, texture, library }) => {
    const furTexture = library.FurMaterial.GenerateTexture("fur", scene);
    ball.material = make("FurMaterial", {
      diffuseTexture: texture("a.png"),
      furTexture,
      furSpacing: 0.5,
      furLength: 0.1,
      furColor: BABYLON.Color3.White(),
    });
    library.FurMaterial.FurifyMesh(ball, 4);
  },
};

test("each material of @babylonjs/materials loads as in stock", ({ page, server, open }) =>
  expectLikeStock({ page, server, open }, { ...PLAIN, ...LOOKING_UP_MESHES }));
