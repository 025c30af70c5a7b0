// The lists that Babylon's own parsers build whole, and that have nothing to start or stop.
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { importWithAsync } from "../../../common/import-async.js";
import { LIST_MODULES } from "../../modules/module-table.js";
import { isCascaded } from "../document.js";
import type { SceneBuild } from "../scene-build.js";
import { lensFlaresPart, shadowsPart } from "./effect-copies.js";
import type { Feature } from "./feature.js";
import { prepareList, type OptionalList } from "./optional-list.js";

const builtAfterNodes =
  (list: OptionalList): Feature =>
  (build) => ({ afterNodes: prepareList(list, build) });

const PROBES: OptionalList = {
  list: "reflectionProbes",
  kind: "reflection probe",
  async importParser() {
    const { ReflectionProbe } = await importWithAsync(...LIST_MODULES.reflectionProbes);
    return (parsed, { host }) => ReflectionProbe.Parse(parsed, host, "");
  },
};

/** Materials look their probes up by name, so probes are made first, and get their meshes later. */
export const reflectionProbes: Feature = (build) => ({
  beforeMaterials: prepareList(PROBES, build),
  afterNodes: () => attachProbes(build),
});

function attachProbes({ document, container, index }: SceneBuild): void {
  for (const { name, _attachedMesh: meshId } of document.reflectionProbes) {
    const [mesh] = index.all<AbstractMesh>("mesh", meshId);
    if (meshId && mesh) container.reflectionProbes.find((probe) => probe.name === name)?.attachToMesh(mesh);
  }
}

export const shadows = builtAfterNodes({
  list: "shadowGenerators",
  kind: "shadow generator",
  async importParser(items) {
    const [{ ShadowGenerator }, cascaded] = await Promise.all([
      importWithAsync(...LIST_MODULES.shadowGenerators),
      items.some(isCascaded) ? importWithAsync(...LIST_MODULES.cascadedShadows) : undefined,
    ]);
    return (parsed, { host, load, content }) => {
      const light = host.getLightById(parsed.lightId as string);
      if (!light || !("getShadowDirection" in light)) throw new Error("the file has no such light that casts shadows.");
      const Generator = isCascaded(parsed) && !load.isHeadless ? cascaded!.CascadedShadowGenerator : ShadowGenerator;
      content.addPart(shadowsPart(Generator.Parse({ ...parsed, renderList: parsed.renderList ?? [] }, host)));
    };
  },
});

export const sprites = builtAfterNodes({
  list: "spriteManagers",
  kind: "sprite manager",
  async importParser() {
    const { SpriteManager } = await importWithAsync(...LIST_MODULES.spriteManagers);
    // Babylon writes `textureUrl`, and reads it only if there is also a `textureName`.
    return (parsed, { host }) => SpriteManager.Parse({ textureName: parsed.textureUrl, ...parsed }, host, "");
  },
});

export const lensFlares = builtAfterNodes({
  list: "lensFlareSystems",
  kind: "lens flare system",
  async importParser() {
    const { LensFlareSystem } = await importWithAsync(...LIST_MODULES.lensFlareSystems);
    return (parsed, { host, content }) => {
      if (!host.getLastEntryById(parsed.emitterId as string)) throw new Error("its emitter is not in the file.");
      content.addPart(lensFlaresPart(LensFlareSystem.Parse(parsed, host, "")));
    };
  },
});

export const effectLayers = builtAfterNodes({
  list: "effectLayers",
  kind: "effect layer",
  async importParser() {
    const { EffectLayer } = await importWithAsync(...LIST_MODULES.effectLayers);
    return (parsed, { host, content }) => {
      const before = host.objectRenderers.length;
      EffectLayer.Parse({ excludedMeshes: [], includedMeshes: [], meshes: [], ...parsed }, host, "");
      // A layer makes one more of these than it frees.
      content.onDisposeObservable.addOnce(rendererDisposer(host.objectRenderers, host.objectRenderers.slice(before)));
    };
  },
});

export const postProcesses = builtAfterNodes({
  list: "postProcesses",
  kind: "post-process",
  async importParser() {
    const { PostProcess } = await importWithAsync(...LIST_MODULES.postProcesses);
    return (parsed, { host }) => {
      if (!host.getCameraById(parsed.cameraId as string)) throw new Error("its camera is not in the file.");
      if (!PostProcess.Parse(parsed, host, "")) throw new Error("Babylon cannot read this kind from a file.");
    };
  },
});

const rendererDisposer = (listed: readonly object[], made: readonly { dispose(): void }[]) => () => {
  for (const renderer of made) if (listed.includes(renderer)) renderer.dispose();
};
