// Makes scenes in code, saves each with SceneSerializer, and compares our load of the file with Babylon's own.
import { writeFile } from "node:fs/promises";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { setUp } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";

export const VIEWPORT = { width: 240, height: 160 };
const MOST_DIFFERING_PIXELS = 0.002 * VIEWPORT.width * VIEWPORT.height;

/** Squares of two colours, which show a texture that is absent, flipped or in the wrong slot. */
function squares(first: number[], second: number[]) {
  const image = new PNG({ width: 16, height: 16 });
  for (let at = 0; at < 256; at++) image.data.set([...(((at >> 2) + (at >> 6)) % 2 ? first : second), 255], at * 4);
  return PNG.sync.write(image);
}

export const IMAGES = {
  "a.png": squares([255, 40, 40], [250, 250, 250]),
  "b.png": squares([40, 255, 40], [20, 20, 90]),
  "c.png": squares([40, 40, 255], [255, 200, 0]),
  "mix.png": squares([255, 0, 0], [0, 160, 160]),
  "bump.png": squares([100, 128, 255], [160, 128, 255]),
};

/** Fur paints its texture at random. */
function makeRandomRepeatable() {
  let seed;
  window.restartRandom = () => (seed = 1);
  Math.random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  restartRandom();
}

/** Runs in the page. No frame is begun, so no time passes for the materials that move. */
async function saveAndLoadInStock(source) {
  const { engine, canvas } = (window.stockPage ??= createHost());
  const scene = new Scene(engine);
  new BABYLON.ArcRotateCamera("camera", -1.2, 1.1, 7, BABYLON.Vector3.Zero(), scene);
  const sun = new BABYLON.DirectionalLight("sun", new BABYLON.Vector3(-1, -2, 1), scene);
  const ball = BABYLON.CreateSphere("ball", { diameter: 2.5, segments: 8 }, scene);
  const ground = BABYLON.CreateGround("ground", { width: 7, height: 7, subdivisions: 4 }, scene);
  ground.position.y = -1.3;
  const texture = (name) => new BABYLON.Texture(name, scene);
  const library = await importMaterialLibrary();
  const make = (kind, values = {}) => Object.assign(new library[kind](kind, scene), values);
  const edit = await (0, eval)(source)({ scene, sun, ball, ground, texture, make, library });
  await scene.whenReadyAsync();
  const file = JSON.parse(JSON.stringify(await BABYLON.SceneSerializer.SerializeAsync(scene)));
  if (typeof edit === "function") edit(file);
  scene.dispose();

  const stock = new Scene(engine);
  restartRandom();
  await BABYLON.AppendSceneAsync(`data:${JSON.stringify(file)}`, stock, { pluginExtension: ".babylon" });
  for (let frame = 0; frame < 3; frame++) {
    await stock.whenReadyAsync(true);
    stock.render();
  }
  const picture = canvas.toDataURL();
  stock.dispose();
  return { file, picture };
}

/** Runs in the page. */
async function loadInOurs(address) {
  const counts = () => {
    const { meshes, lights, materials, customRenderTargets, animatables } = census(host);
    // Babylon makes these two once, for everyone.
    const textures = host.textures.filter(
      (each) => each !== host.environmentBRDFTexture && !/^grl/.test(each.name),
    ).length;
    return { meshes, lights, materials, textures, customRenderTargets, animatables };
  };
  // The host makes this once, for everyone.
  void host.defaultMaterial;
  await new Promise((resolve) => setTimeout(resolve, 5));
  const before = counts();
  let announced = 0;
  const observers = Object.keys(host)
    .filter((key) => /^onNew(?!Texture)\w+AddedObservable$/.test(key))
    .map((key) => host[key].add(() => announced++));
  restartRandom();
  const { operation } = await hold(address);
  const held = { ...counts(), announced };
  for (const observer of observers) observer.remove();

  operation.allowSceneActivation = true;
  const first = (await operation).getScene();
  const programs = webGl.totals.linkProgram;
  host.render();
  const picture = canvas.toDataURL();
  for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => setTimeout(resolve, 10, host.render()));
  const compiledLate = webGl.totals.linkProgram - programs;

  restartRandom();
  const second = await load(address);
  const foreignOf = ({ container }) => {
    const own = new Set([container.meshes, container.materials, container.textures].flat());
    const used = [
      ...container.meshes.flatMap(({ material, parent }) => [material, parent]),
      ...container.textures.flatMap(({ renderList }) => [...(renderList ?? [])]),
    ];
    // A cluster of lights keeps its mesh out of every list.
    return used.filter((each) => each && !own.has(each) && each.name !== "ProxyMesh").map(({ name }) => name);
  };
  const foreign = [first, second].flatMap(foreignOf);
  await scenes.unloadAsync(first);
  host.render();
  const pictureOfSecond = canvas.toDataURL();
  await scenes.unloadAllAsync();
  const after = counts();
  return { before, held, after, picture, pictureOfSecond, compiledLate, foreign, warnings: warnings.splice(0) };
}

/** Runs in the page. */
async function whatLoadsLeave(addresses) {
  const counts = [await settled()];
  for (const address of addresses) {
    const loaded = await load(address);
    drawFrame();
    await scenes.unloadAsync(loaded);
    counts.push(await settled());
  }
  return counts;
}

const decode = (dataUrl: string) => Buffer.from(dataUrl.split(",")[1], "base64");

function differingPixels(first: string, second: string) {
  const [a, b] = [first, second].map((picture) => PNG.sync.read(decode(picture)).data);
  return pixelmatch(a, b, undefined, VIEWPORT.width, VIEWPORT.height, { threshold: 0.05 });
}

/**
 * Checks the five promises for each scene. A scene is a function that runs in the page and adds to a ball, a ground and
 * a sun. It may return a function that edits the saved file. Both pictures are kept in the test's output folder.
 * @param leaking The scenes of which Babylon itself does not free everything on the GPU and the engine.
 */
export async function expectLikeStock({ page, server, open }, scenes: Record<string, unknown>, leaking: string[] = []) {
  test.slow();
  await page.addInitScript(makeRandomRepeatable);
  server.add(IMAGES);
  await open("full");
  const stock = {};
  for (const [name, make] of Object.entries(scenes))
    stock[name] = await page.evaluate(saveAndLoadInStock, String(make));
  const files = Object.fromEntries(Object.keys(scenes).map((name) => [`${name}.babylon`, stock[name].file]));
  await setUp({ page, server, open }, files);
  await page.evaluate(async () => void (await importMaterialLibrary()));

  for (const name of Object.keys(scenes)) {
    const ours = await page.evaluate(loadInOurs, `${name}.babylon`);
    await writeFile(test.info().outputPath(`${name}-stock.png`), decode(stock[name].picture));
    await writeFile(test.info().outputPath(`${name}-ours.png`), decode(ours.picture));
    const soft = (value, what) => expect.soft(value, `${name}: ${what}`);
    soft(new Set(PNG.sync.read(decode(ours.picture)).data).size, "shades drawn").toBeGreaterThan(8);
    soft(differingPixels(ours.picture, stock[name].picture), "first frame").toBeLessThan(MOST_DIFFERING_PIXELS);
    soft(ours.warnings, "warnings").toEqual([]);
    soft(ours.compiledLate, "shaders compiled after the load").toBe(0);
    soft(ours.held, "while held").toEqual({ ...ours.before, announced: 0 });
    soft(ours.foreign, "what one copy uses of another").toEqual([]);
    soft(differingPixels(ours.pictureOfSecond, ours.picture), "second copy").toBeLessThan(MOST_DIFFERING_PIXELS);
    soft(ours.after, "after the unload").toEqual(ours.before);
  }
  // By now Babylon has made all that it makes once and keeps.
  const addresses = Object.keys(files).filter((address) => !leaking.includes(address));
  const counts = await page.evaluate(whatLoadsLeave, addresses);
  addresses.forEach((address, at) => expect.soft(counts[at + 1], `left by ${address}`).toEqual(counts[at]));
}
