// The package's parsers for these request their own files, and make them visible whenever those arrive.
import "@babylonjs/core/Sprites/spriteSceneComponent.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ISpriteJSONAtlas } from "@babylonjs/core/Sprites/ISprites.js";
import { Sprite } from "@babylonjs/core/Sprites/sprite.js";
import { SpriteManager } from "@babylonjs/core/Sprites/spriteManager.js";
import { SpriteMap } from "@babylonjs/core/Sprites/spriteMap.js";
import type { Node } from "@babylonjs/core/node.js";
import { normalizeAtlasJson } from "babylonjs-editor-tools";
import type { BuildContext, BuildStep, SceneFileContext } from "../../index.js";
import { readJsonAsync, requestEarly } from "./editor-file.js";
import { atlasImageOf, childOf, isData, isPath, objectsIn, spritesOf, type Data } from "./files.js";

const CAPACITY = 1000;
const CELL_OF_ATLAS = 64;
const MANAGER_SETTINGS = [
  "fogEnabled",
  "blendMode",
  "disableDepthWrite",
  "pixelPerfect",
  "useLogarithmicDepth",
  "metadata",
];

interface Sheet {
  readonly image: string;
  readonly atlas?: Data;
}

export async function prepareSpritesAsync(file: SceneFileContext): Promise<BuildStep> {
  const sources = objectsIn(file.document.transformNodes).filter((node) => node.isSpriteManager || node.isSpriteMap);
  const maps = new Set(sources.filter((source) => source.isSpriteMap));
  // The package's parsers are registered for the whole page once its `loadScene` has run.
  for (const source of sources) Object.assign(source, { isSpriteManager: false, isSpriteMap: false });
  const sheets = new Map(
    await Promise.all(sources.map(async (source) => [source, await readSheetAsync(source, file)] as const)),
  );
  return async (build) => {
    for (const { node, source } of build.nodes.filter((each) => sheets.has(each.source))) {
      const sheet = sheets.get(source);
      Object.assign(node, maps.has(source) ? { isSpriteMap: true } : { isSpriteManager: true });
      if (sheet) await (maps.has(source) ? buildMapAsync : buildManagerAsync)(node, source, sheet, build);
    }
  };
}

async function readSheetAsync(source: Data, file: SceneFileContext): Promise<Sheet | undefined> {
  const path = source.atlasJsonRelativePath;
  const atlas = isPath(path) ? await readJsonAsync(file, path) : undefined;
  const image = isPath(path) ? isData(atlas) && atlasImageOf(path, atlas) : childOf(source, "spriteManager").textureUrl;
  if (!isPath(image)) return undefined;
  requestEarly(file, image);
  return { image, atlas: atlas as Data | undefined };
}

async function buildManagerAsync(
  node: Node,
  source: Data,
  { image, atlas }: Sheet,
  build: BuildContext,
): Promise<void> {
  const stated = childOf(source, "spriteManager");
  const texture = await build.loadTextureAsync({ name: image, noMipmap: true, invertY: false });
  const cell = atlas ? CELL_OF_ATLAS : { width: stated.cellWidth, height: stated.cellHeight };
  build.create(() => {
    // Babylon takes an atlas as an object too.
    const cells = atlas as unknown as string | undefined;
    const manager = new SpriteManager(node.name, "", CAPACITY, cell, build.host, undefined, undefined, !!atlas, cells);
    manager.texture = texture as Texture;
    for (const key of MANAGER_SETTINGS) if (stated[key] !== undefined) Reflect.set(manager, key, stated[key]);
    for (const sprite of spritesOf(source)) {
      Object.assign(Sprite.Parse(sprite, manager), { uniqueId: sprite.uniqueId, metadata: sprite.metadata });
    }
    Object.assign(node, { spriteManager: manager });
  });
}

async function buildMapAsync(node: Node, source: Data, { image, atlas }: Sheet, build: BuildContext): Promise<void> {
  if (!atlas) return;
  const { host } = build;
  const stated = childOf(source, "options") as Record<string, number[] | undefined>;
  const sheet = await build.loadTextureAsync({ name: image, invertY: false, samplingMode: Texture.NEAREST_NEAREST });
  const stageSize = Vector2.FromArray(stated.stageSize ?? [10, 1]);
  const options = {
    layerCount: Number(stated.layerCount) || undefined,
    stageSize,
    outputSize: Vector2.FromArray(stated.outputSize ?? [100, 100]),
    colorMultiply: Vector3.FromArray(stated.colorMultiply ?? [1, 1, 1]),
    flipU: true,
  };
  normalizeAtlasJson(atlas);
  build.create(() => {
    const older = new Set(host.onBeforeRenderObservable.observers);
    const map = new SpriteMap(node.name, atlas as unknown as ISpriteJSONAtlas, sheet as Texture, options, host);
    // A map gives no hold on its plane, nor on the observer that it never removes.
    host.meshes.at(-1)!.parent = node;
    const observers = host.onBeforeRenderObservable.observers.filter((observer) => !older.has(observer));
    for (const tile of objectsIn(source.tiles))
      map.changeTiles(Number(tile.layer), cellsOf(tile, stageSize.y), Number(tile.tile));
    node.onDisposeObservable.addOnce(endingOf(map, observers));
    Object.assign(node, { spriteMap: map });
  });
}

/** Apart from the build, so that the closure keeps none of the file. */
const endingOf = (map: SpriteMap, observers: readonly { remove(defer: boolean): void }[]) => () => {
  for (const observer of observers) observer.remove(true);
  map.dispose();
};

/** A tile can repeat across and down. The Editor counts rows from the top, and Babylon from the bottom. */
function cellsOf(tile: Data, rows: number): Vector2[] {
  const along = (axis: "x" | "y") => {
    const [first, repeats, gap] = ["position", "repeatCount", "repeatOffset"].map((key) =>
      Number(childOf(tile, key)[axis] ?? 0),
    ) as [number, number, number];
    return Array.from({ length: repeats + 1 }, (_, at) => first + at * (gap + 1));
  };
  return along("x").flatMap((column) => along("y").map((row) => new Vector2(column, rows - 1 - row)));
}
