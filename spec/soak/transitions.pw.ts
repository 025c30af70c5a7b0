import { hue, setUp } from "../browser/formats/support.js";
import { expect, test } from "../browser/support/fixtures.js";
import { gltfQuad } from "../support/gltf-files.js";
import { kitchenSinkFiles } from "../support/kitchen-sink.js";
import { level, png } from "../support/scene-files.js";

const { json, binary } = gltfQuad({ bufferUri: "quad.bin", imageUri: "green.png" });
const FILES = {
  ...kitchenSinkFiles(),
  "a.babylon": level("a", { texture: "green.png", fogMode: 1, fogDensity: 0.01 }),
  "green.png": png([0, 255, 0], 256),
  "quad.gltf": json,
  "quad.bin": binary,
};

test.use({ viewport: { width: 160, height: 100 } });

/** The bytes of all live objects and array buffers. Compiled code is left out: it grows as the engine optimises. */
async function heapOf(page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("HeapProfiler.collectGarbage");
  let json = "";
  devTools.on("HeapProfiler.addHeapSnapshotChunk", ({ chunk }) => (json += chunk));
  await devTools.send("HeapProfiler.takeHeapSnapshot");
  const { snapshot, nodes, strings } = JSON.parse(json);
  const fields = snapshot.meta.node_fields;
  const [type, name, size] = ["type", "name", "self_size"].map((field) => fields.indexOf(field));
  let bytes = 0;
  for (let at = 0; at < nodes.length; at += fields.length) {
    const kind = snapshot.meta.node_types[type][nodes[at + type]];
    const isBrowsersOwn = kind === "native" && !strings[nodes[at + name]].includes("ArrayBuffer");
    if (kind !== "code" && !isBrowsersOwn) bytes += nodes[at + size];
  }
  return bytes;
}

test("300 transitions leave the heap and the WebGL objects flat", async ({ page, server, open }) => {
  await setUp({ page, server, open }, FILES);
  const travel = (count) =>
    page.evaluate(async (count) => {
      const loadingScreen = new lib.LoadingScreen({ fadeSeconds: 0, minimumSeconds: 0 });
      for (let done = 0; done < count; done++) {
        await scenes.transitionAsync(["quad.gltf", "a.babylon"][done % 2], { loadingScreen });
        drawFrame();
      }
      return { colour: colourAt(), counts: await settled() };
    }, count);

  // The first ones fill caches.
  const warm = await travel(60);
  const heapBefore = await heapOf(page);
  const last = await travel(300);
  const growth = (await heapOf(page)) - heapBefore;
  console.log(
    `    heap growth over 300 transitions: ${Math.round(growth / 1024)} KiB of ${Math.round(heapBefore / 1024)}`,
  );
  expect([hue(last.colour), last.counts]).toEqual(["g", warm.counts]);
  // One image that stayed behind each time would be a quarter of a megabyte, and one mesh about ten kilobytes.
  expect(growth / 300).toBeLessThan(1024);
});

test("50 cycles of a scene with one of everything leave nothing, and its objects can be collected", async ({
  page,
  server,
  open,
}) => {
  await setUp({ page, server, open }, FILES);
  const cycle = (count) =>
    page.evaluate(async (count) => {
      window.unloaded ??= [];
      for (let done = 0; done < count; done++) {
        const { container } = await load("sink.babylon");
        const objects = [
          "meshes",
          "materials",
          "textures",
          "geometries",
          "lights",
          "cameras",
          "particleSystems",
        ].flatMap((list) => container[list]);
        unloaded.push(objects.map((object) => new WeakRef(object)));
        drawFrame();
        await scenes.unloadAllAsync();
      }
      return settled();
    }, count);

  const afterFirst = await cycle(1);
  expect(await cycle(49)).toEqual(afterFirst);
  await heapOf(page);
  // Babylon's engine remembers the last of each thing that it bound, so the last cycle is not asked.
  const alive = await page.evaluate(() =>
    unloaded
      .slice(1, -1)
      .flat()
      .flatMap((reference) => reference.deref()?.name ?? []),
  );
  expect(alive).toEqual([]);
});
