import "@babylonjs/core/Materials/colorCurves.js";
import "@babylonjs/core/Materials/fresnelParameters.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { ImageProcessingConfiguration } from "@babylonjs/core/Materials/imageProcessingConfiguration.js";
import { Material } from "@babylonjs/core/Materials/material.js";
import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { Tags } from "@babylonjs/core/Misc/tags.js";
import { isJsonObject } from "../../common/json.js";
import { addToHost, isCachedByBabylon, removeAll } from "../../content/babylon/host-lists.js";
import { freeFramebufferWith } from "../../content/babylon/textures.js";
import { labelOf, type Parsed } from "./document.js";
import { isRegistered, missingImport } from "./import-modules.js";
import type { SceneBuild } from "./scene-build.js";
import "@babylonjs/core/Materials/standardMaterial.js";

/** Plugins that Babylon attaches by itself when their feature is on, and that get saved by accident when it is not. */
const INCIDENTAL_PLUGINS = /^(DepthSensingMaterialPlugin|PBR\w+Configuration|DetailMapConfiguration)$/;

export async function buildMaterialsAsync(build: SceneBuild): Promise<void> {
  const { document, host, index } = build;
  const forHost: BaseTexture[] = [];
  try {
    await build.eachAsync("material", document.materials, (parsed) => {
      const before = host.textures.length;
      try {
        const material = parseMaterial(parsed, build);
        // A material without an id goes by its name.
        index.add("material", { id: parsed.id ?? parsed.name, uniqueId: parsed.uniqueId }, material);
        build.materials.set(parsed, material);
      } finally {
        const made = host.textures.slice(before);
        made.forEach(freeFramebufferWith);
        const cached = made.filter(isCachedByBabylon);
        if (cached.length > 0) removeAll(host.textures, new Set(cached));
        forHost.push(...cached);
      }
    });
  } finally {
    addToHost(host, "textures", forHost);
  }
  await build.eachAsync("multi-material", document.multiMaterials, (parsed) => {
    const material = new MultiMaterial(parsed.name ?? "", host);
    material.id = parsed.id ?? material.id;
    Tags.AddTagsTo(material, parsed.tags as string);
    const ids = (parsed.materials ?? []) as unknown[];
    const uniqueIds = (parsed.materialsUniqueIds ?? []) as unknown[];
    material.subMaterials = Array.from({ length: Math.max(ids.length, uniqueIds.length) }, (_, at) =>
      findMaterial(ids[at], uniqueIds[at], `the multi-material ${labelOf(parsed)}`, build),
    );
    return material;
  });
  // Only now, so that a multi-material with the id of one of its parts does not contain itself.
  document.multiMaterials.forEach((parsed, at) => index.add("material", parsed, build.container.multiMaterials[at]!));
}

export function findMaterial(id: unknown, uniqueId: unknown, user: string, build: SceneBuild): Material | null {
  if (!id && !uniqueId) return null;
  const material = build.index.find<Material>(
    "material",
    id ?? uniqueId,
    uniqueId ?? (typeof id === "number" ? id : undefined),
    "last",
  );
  if (!material && id !== "default material") {
    build.warn(`${user} names the material ${JSON.stringify(id ?? uniqueId)}, which the file does not hold.`);
  }
  return material ?? null;
}

function parseMaterial(parsed: Parsed, { host, load }: SceneBuild): Material {
  if (parsed.customType === "BABYLON.PBRMaterial" && parsed.overloadedAlbedo) {
    throw load.error(`the material ${labelOf(parsed)} is a PBR material of Babylon 2. Export the scene again.`);
  }
  // Babylon throws on a plugin that it can neither find on the material nor make, so those are read here.
  const plugins = Object.entries(isJsonObject(parsed.plugins) ? parsed.plugins : {}) as [string, Parsed][];
  const registered = plugins.filter(([className]) => isRegistered(`BABYLON.${className}`));
  const { _imageProcessingConfiguration: imageProcessing, ...rest } = parsed;
  const material = Material.Parse({ ...rest, plugins: Object.fromEntries(registered) }, host, "")!;
  if (imageProcessing && "imageProcessingConfiguration" in material) {
    // Babylon's parser skips the setter, which leaves the material among the host's observers for good.
    const configuration = ImageProcessingConfiguration.Parse(imageProcessing);
    // That parser has no scene to make a texture in.
    const { colorGradingTexture } = imageProcessing as Parsed;
    if (colorGradingTexture) configuration.colorGradingTexture = Texture.Parse(colorGradingTexture, host, "");
    material.imageProcessingConfiguration = configuration;
  }
  for (const [className, data] of plugins.filter((plugin) => !registered.includes(plugin))) {
    const plugin = material.pluginManager?.getPlugin(data.name ?? "");
    if (plugin) plugin.parse(data, host, "");
    else if (!INCIDENTAL_PLUGINS.test(className)) throw missingImport([`BABYLON.${className}`], load);
  }
  return material;
}
