import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { BuildContext, SceneFileContext } from "../../index.js";
import { prepareTextures, requestEarly, type EditorSettings } from "./editor-file.js";
import { colourTablesIn, type Data } from "./files.js";

/** The loaded .3dl files of a scene, by their records. */
export type ColourTables = ReadonlyMap<unknown, BaseTexture>;

const is3dl = (table: Data) => table.customType === "BABYLON.ColorGradingTexture";

/** Babylon shares no GPU texture of a .3dl file, so these are handed to the pipeline, where images are only pointed at. */
export function prepareColourTables(
  file: SceneFileContext,
  settings: EditorSettings,
): (build: BuildContext) => Promise<ColourTables> {
  const all = colourTablesIn(file.document);
  const images = prepareTextures(
    file,
    all.filter((table) => !is3dl(table)),
    settings,
  );
  const tables = all.filter(is3dl);
  for (const { name } of tables) requestEarly(file, String(name));
  return async (build) => {
    const loaded = new Map<unknown, BaseTexture>();
    const loadAsync = async (table: Data) => {
      const texture = await build.loadTextureAsync(table);
      if (!texture?.isReady()) return;
      loaded.set(table, texture);
      // For a script that has the package make the pipeline again, which then reads the table by this name.
      const url = URL.createObjectURL(new Blob([(await file.readAsync(String(table.name))) as BlobPart]));
      build.own(() => URL.revokeObjectURL(url));
      table.name = url;
    };
    await Promise.all([images(build), ...tables.map(loadAsync)]);
    return loaded;
  };
}
