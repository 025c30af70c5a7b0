import { buildCatalogAsync } from "babylon-addressables/build";
import sharp from "sharp";
import { inflateSync } from "node:zlib";
import { serve } from "../support/node-host.js";
import { Workspace, catalogOf } from "./workspace.js";

/** Builds these files, with an entry for each scene and each of `entries`. A file's address is its name. */
export async function buildOptimized(files, { entries = [], ...options } = {}) {
  const names = [...Object.keys(files).filter((name) => /\.(babylon|glb|gltf)$/.test(name)), ...entries];
  const inFolder = Object.entries(files).map(([name, body]) => [`content/${name}`, body]);
  const workspace = new Workspace({
    ...Object.fromEntries(inFolder),
    "content/catalog.json": catalogOf(Object.fromEntries(names.map((name) => [name, name]))),
  });
  const build = (more = {}) =>
    buildCatalogAsync(workspace.path("content"), { out: workspace.path("out"), optimize: true, ...options, ...more });
  const result = await build();
  const records = () => workspace.json("out/catalog.json").files;
  /** A form's record, or the file's own. */
  const recordOf = (key, form) => (form ? records()[key].forms[form] : records()[key]);
  const bytesOf = (key, form) => {
    const { url, inflatedSize } = recordOf(key, form);
    return inflatedSize ? inflateSync(workspace.bytes(`out/${url}`)) : workspace.bytes(`out/${url}`);
  };
  return {
    workspace,
    result,
    build,
    records,
    recordOf,
    bytesOf,
    formsOf: (key) => Object.keys(records()[key].forms ?? {}).sort(),
    pixelsOf: (key, form) => decode(bytesOf(key, form)),
    serve: async () => (await serve()).mount("", workspace.path("out")),
  };
}

export async function decode(image) {
  const { data, info } = await sharp(image).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}
