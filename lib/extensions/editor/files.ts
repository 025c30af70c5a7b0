// Where a Babylon Editor 5 scene names other files. This imports nothing, so that the build can read it too.

/** One object of a file. Only `objectsIn` vouches for the shape of what it holds. */
export type Data = Record<string, unknown>;

/** One entry of `metadata.scripts`. */
export interface ScriptEntry extends Data {
  readonly key: string;
  readonly enabled?: boolean;
  readonly values?: Record<string, { type?: string; value?: unknown } | null>;
}

export const isData = (value: unknown): value is Data => typeof value === "object" && !!value && !Array.isArray(value);

export const objectsIn = (list: unknown): Data[] => (Array.isArray(list) ? list.filter(isData) : []);

export const childOf = (parent: unknown, key: string): Data => {
  const child = isData(parent) && parent[key];
  return isData(child) ? child : {};
};

export const isPath = (value: unknown): value is string =>
  typeof value === "string" && value !== "" && !value.startsWith("data:");

export const extensionOf = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

export const spritesOf = (node: Data): Data[] => objectsIn(childOf(node, "spriteManager").sprites);

/** The scene itself, and every node and sprite: all that can have scripts. */
export function scriptOwnersIn(document: Data): Data[] {
  const [transformNodes, meshes, lights, cameras] = ["transformNodes", "meshes", "lights", "cameras"].map((key) =>
    objectsIn(document[key]),
  ) as [Data[], Data[], Data[], Data[]];
  const instances = meshes.flatMap((mesh) => objectsIn(mesh.instances));
  return [document, transformNodes, meshes, instances, lights, cameras, transformNodes.flatMap(spritesOf)].flat();
}

/** The Editor's loader passes over an entry that is not marked as enabled. */
export const enabledScriptsOf = (owner: Data): ScriptEntry[] =>
  objectsIn(childOf(owner, "metadata").scripts).filter(
    (entry): entry is ScriptEntry => isPath(entry.key) && !!entry.enabled,
  );

const valuesOfType = ({ values }: ScriptEntry, type: string): unknown[] =>
  Object.values(values ?? {}).flatMap((each) => (each?.type === type ? [each.value] : []));

export const assetPathsOf = (script: ScriptEntry): string[] => valuesOfType(script, "asset").filter(isPath);

export const texturesOf = (script: ScriptEntry): Data[] => valuesOfType(script, "texture").filter(isData);

/** The files that a script's asset stands for. */
export function filesOfAsset(path: string): string[] {
  // A scene is exported to the root folder, wherever the project keeps it.
  if (extensionOf(path) === "scene") return [path.replace(/^.*\//, "").replace(/scene$/, "babylon")];
  if (extensionOf(path) !== "navmesh") return [path];
  return ["config.json", "navmesh.bin", "tilecache.bin"].map((name) => `${path}/${name}`);
}

/** The serialized textures anywhere in some data, such as a material's. An application's `metadata` is passed over. */
export function texturesIn(value: unknown): Data[] {
  if (Array.isArray(value)) return value.flatMap(texturesIn);
  if (!isData(value)) return [];
  if ("coordinatesIndex" in value)
    return isPath(value.name) && !value.isRenderTarget && !value.base64String ? [value] : [];
  return Object.entries(value).flatMap(([key, inner]) => (key === "metadata" ? [] : texturesIn(inner)));
}

/** The blocks of a node particle set that name an image. */
export const imageBlocksOf = (set: unknown): Data[] =>
  objectsIn(isData(set) && set.blocks).filter((block) => isPath(block.url) && !block.textureDataUrl);

/** An atlas names its image as a file beside itself. */
export function atlasImageOf(atlasPath: string, atlas: unknown): string {
  return atlasPath.slice(0, atlasPath.lastIndexOf("/") + 1) + String(childOf(atlas, "meta").image);
}

/** What the file says of each camera's effects. An early export has one object here, which the Editor ignores too. */
export const renderingIn = (document: Data): Data[] => objectsIn(childOf(document, "metadata").rendering);

export const hasEffects = (document: Data): boolean =>
  renderingIn(document).some((camera) => Object.entries(camera).some(([key, value]) => key !== "cameraId" && value));

export const colourTablesIn = (document: Data): Data[] =>
  renderingIn(document)
    .map((camera) => childOf(camera, "defaultRenderingPipeline").colorGradingTexture)
    .filter(isData);

export const morphTargetsIn = (document: Data): Data[] =>
  objectsIn(document.morphTargetManagers)
    .flatMap((manager) => objectsIn(manager.targets))
    .filter((target) => isPath(target.delayLoadingFile));

/** The textures of a scene's own objects for which the Editor's loader looks for copies. */
export const sceneTexturesIn = ({ materials, particleSystems, lights }: Data): Data[] =>
  texturesIn([materials, particleSystems, lights]);

/** The endings of the compressed copies, one for each kind of GPU. */
export const COMPRESSED_ENDINGS = ["-dxt.ktx", "-astc.ktx", "-pvrtc.ktx", "-etc1.ktx", "-etc2.ktx"];

const EDGE_OF_SIZE = { medium: 0.66, low: 0.33 };
export type CopySize = keyof typeof EDGE_OF_SIZE;
export const COPY_SIZES = Object.keys(EDGE_OF_SIZE) as CopySize[];

export const powerOfTwoBelow = (limit: number): number => 2 ** Math.floor(Math.log2(limit));

/** What a built catalog calls a copy, such as "low", "dxt" or "low dxt". */
export const nameOfCopy = (size: CopySize | undefined, ending: string | undefined): string =>
  [size, ending?.slice(1, -".ktx".length)].filter(Boolean).join(" ");

/** Where the Editor puts a smaller or compressed copy of a texture, if it makes one. */
export function pathOfCopy(texture: Data, size: CopySize | undefined, ending: string | undefined): string | undefined {
  const [, stem, extension] = /^(.*)(\.[^./]+)$/.exec(String(texture.name)) ?? [];
  const { width, height } = childOf(texture.metadata, "baseSize");
  if (!stem || texture.isCube || !/^\.(png|jpe?g|bmp|webp)$/i.test(extension!)) return undefined;
  if (!size) return stem + (ending ?? extension);
  if (typeof width !== "number" || typeof height !== "number") return undefined;
  const staysPowerOfTwo = [width, height].some((edge) => edge === powerOfTwoBelow(edge));
  const edges = [width, height].map((edge) => Math.trunc(edge * EDGE_OF_SIZE[size]));
  return [stem, ...(staysPowerOfTwo ? edges.map(powerOfTwoBelow) : edges)].join("_") + (ending ?? extension);
}
