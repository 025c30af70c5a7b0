import { env } from "../../support/media-files.js";
import { material, mesh, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { openGame, STYLES } from "./support.js";

const GREY = [128, 128, 128];
const FILES = {
  "grey.png": png(GREY),
  "sky.env": env(GREY),
  "sign.babylon": {
    materials: [
      material("paint", { diffuseTexture: { name: `data:image/png;base64,${png(GREY).toString("base64")}` } }),
    ],
    meshes: [mesh("sign", { materialId: "paint", position: [50, 0, 0] })],
  },
};

test.use({ viewport: { width: 160, height: 100 } });

for (const style of STYLES) {
  test(`a restart draws its textures as authored, offline, with ${style}`, async ({ page, context, server, open }) => {
    await openGame({ page, server, open }, style);
    const entries = [...Object.keys(FILES), "quad.glb"].map((path) => ({ address: path, path, labels: ["yard"] }));
    server.add({ ...FILES, "catalog.json": { version: 1, entries } });
    await page.evaluate(async () => {
      window.runs = [];
      const setUp = ({ host, assets }) => {
        eye(host);
        const wall = BABYLON.CreatePlane("wall", { size: 20 }, host);
        wall.material = Object.assign(new BABYLON.PBRMaterial("wall", host), { unlit: true });
        wall.material.albedoTexture = assets.get("grey.png");
        const copies = ["sign.babylon", "quad.glb"].map((key) =>
          assets.instantiate(key, { position: new BABYLON.Vector3(0, 50, 0) }),
        );
        const ofCopies = copies.flatMap(({ nodes }) =>
          nodes.flatMap((node) => node.material?.getActiveTextures() ?? []),
        );
        window.textures = [assets.get("grey.png"), assets.get("sky.env"), ...ofCopies];
      };
      window.playAsync = async () => {
        const counts = await countsAsync();
        const settings = textures.map(({ gammaSpace, wrapU, samplingMode }) => [gammaSpace, wrapU, samplingMode]);
        runs.push({ settings, colour: colourAt(), counts });
        for (const texture of textures) {
          Object.assign(texture, { gammaSpace: !texture.gammaSpace, wrapU: BABYLON.Texture.MIRROR_ADDRESSMODE });
          if (runs.length > 1) texture.updateSamplingMode(BABYLON.Texture.NEAREST_NEAREST);
        }
        await game.host.whenReadyAsync();
        return colourAt();
      };
      await game.transitionAsync(game.define("yard", setUp, { assets: ["yard"] }));
    });
    const changed = await page.evaluate(() => playAsync());
    await context.setOffline(true);
    const [first, ...later] = await page.evaluate(async () => {
      for (const unloadFirst of [false, false, true]) {
        await game.reloadAsync({ unloadFirst });
        await playAsync();
      }
      return runs.map(({ counts, ...run }) => ({ ...run, gpuTextures: counts.gpuTextures }));
    });
    expect([first.settings.length, first.colour]).toEqual([4, GREY]);
    expect(changed).not.toEqual(GREY);
    expect(later).toEqual(Array(3).fill(first));
  });
}
