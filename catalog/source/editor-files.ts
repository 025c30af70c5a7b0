// The files that the editor extension reads for a scene, and for the assets of its scripts.
import {
  assetPathsOf,
  childOf,
  colourTablesIn,
  COMPRESSED_ENDINGS,
  COPY_SIZES,
  enabledScriptsOf,
  extensionOf,
  filesOfAsset,
  imageBlocksOf,
  isPath,
  morphTargetsIn,
  nameOfCopy,
  objectsIn,
  pathOfCopy,
  sceneTexturesIn,
  scriptOwnersIn,
  texturesIn,
  texturesOf,
  type Data,
} from "../../lib/extensions/editor/files.js";
import { toDocument } from "../../lib/formats/babylon/document.js";
import { inspectDocument, type FileReference } from "../../lib/formats/inspect-scene-file.js";
import { namedFileOf, type NamedFile } from "./named-file.js";

// These have a space so that no entry has them by its extension: a game's own ".material" need not be the Editor's.
const ATLAS = "editor atlas";
const MATERIAL = "editor material";
const PARTICLES = "editor particles";

/** What each kind of JSON asset names, by the format that it is inspected as. */
export const EDITOR_ASSET_READERS = new Map<string, (json: unknown) => NamedFile[]>([
  [ATLAS, (atlas) => optional(childOf(atlas, "meta").image, "image").map((file) => ({ ...file, isBesideNamer: true }))],
  [MATERIAL, (material) => filesOfTextures(texturesIn(material))],
  [PARTICLES, particleImagesOf],
]);

/** Any other extension may have a parser of the game's, so such a file is stored unread. */
const FORMAT_OF_ASSET = new Map([
  ["material", MATERIAL],
  ["npss", PARTICLES],
  ...["json", "gui", "ragdoll", "cinematic"].map((extension) => [extension, "json"] as const),
]);

/** All that a .babylon file names, given the `references` of Babylon's own format. */
export function filesOfEditorScene(document: Data, references: readonly FileReference[]): NamedFile[] {
  const scripts = scriptOwnersIn(document).flatMap(enabledScriptsOf);
  const emitters = objectsIn(document.meshes).filter((mesh) => mesh.isNodeParticleSystemMesh);
  const files = [
    ...withCopies(references, sceneTexturesIn(document)),
    ...morphTargetsIn(document).map(({ delayLoadingFile }): NamedFile => {
      return { reference: String(delayLoadingFile), title: "morph target file", format: "", need: "required" };
    }),
    ...objectsIn(document.transformNodes).flatMap(filesOfNode),
    ...emitters.flatMap((mesh) => particleImagesOf(mesh.nodeParticleSystemSet)),
    ...filesOfTextures([...colourTablesIn(document), ...scripts.flatMap(texturesOf)]),
    ...scripts.flatMap(assetPathsOf).flatMap(filesOfScriptAsset),
  ];
  // A script on a thousand nodes names its assets a thousand times.
  return [...new Map(files.map((file) => [JSON.stringify(file), file])).values()];
}

function optional(reference: unknown, title: string, format = ""): NamedFile[] {
  return isPath(reference) ? [{ reference, title, format, need: "optional" }] : [];
}

function filesOfNode(node: Data): NamedFile[] {
  if (node.isSoundNode) return optional(node.soundRelativePath, "sound").map((file) => ({ ...file, need: "unread" }));
  if (!node.isSpriteManager && !node.isSpriteMap) return [];
  if (isPath(node.atlasJsonRelativePath)) return optional(node.atlasJsonRelativePath, "atlas", ATLAS);
  return optional(childOf(node, "spriteManager").textureUrl, "sprite sheet");
}

function particleImagesOf(set: unknown): NamedFile[] {
  return imageBlocksOf(set).flatMap(({ url }) => optional(url, "particle image"));
}

function filesOfScriptAsset(written: string): NamedFile[] {
  return filesOfAsset(written).map((reference): NamedFile => {
    if (extensionOf(written) === "scene")
      return { reference, written, title: "scene", format: "babylon", need: "required" };
    const format = FORMAT_OF_ASSET.get(extensionOf(reference)) ?? "";
    return { reference, written, title: "script asset", format, need: "optional" };
  });
}

/** As the loader reads a texture that an extension states, so that a cube has its six faces. */
function filesOfTextures(textures: readonly Data[]): NamedFile[] {
  const document = toDocument({ materials: textures.map((texture) => ({ texture })) }, "");
  return withCopies(inspectDocument(document).references, textures);
}

function withCopies(references: readonly FileReference[], textures: readonly Data[]): NamedFile[] {
  const texturesByName = new Map(textures.map((texture) => [texture.name, texture]));
  return references.map(namedFileOf).map((file) => {
    const texture = texturesByName.get(file.reference);
    return texture ? { ...file, copies: possibleCopiesOf(texture) } : file;
  });
}

function possibleCopiesOf(texture: Data): Record<string, string> {
  const copies: Record<string, string> = {};
  for (const size of [undefined, ...COPY_SIZES]) {
    for (const ending of [undefined, ...COMPRESSED_ENDINGS]) {
      const path = (size ?? ending) && pathOfCopy(texture, size, ending);
      if (path) copies[nameOfCopy(size, ending)] = path;
    }
  }
  return copies;
}
