import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { containerOf } from "../babylon/containers.js";
import { removeAll } from "../babylon/host-lists.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import type { Owner } from "../ownership/owner.js";
import type { Copies } from "./copies.js";

/** Instances share their prefab's mirrors and probes. These show each instance's meshes, in place of the originals. */
export function joinRenderLists(prefab: SceneContent, instance: Owner, copies: Copies): void {
  const { container } = prefab;
  for (const target of container.textures as RenderTargetTexture[]) {
    const meshes = target.renderList?.filter((mesh) => copies.has(mesh)).map((mesh) => copies.of(mesh));
    if (!meshes?.length || isShadowMap(target, container)) continue;
    target.renderList!.push(...meshes);
    target.getCustomRenderList ??= (_, all) =>
      prefab.isEntered ? null : (all?.filter((mesh) => containerOf(mesh) !== container) ?? null);
    instance.own(() => removeAll(target.renderList ?? [], new Set(meshes)));
  }
}

/** Each instance has its own. */
function isShadowMap(target: RenderTargetTexture, { lights }: AssetContainer): boolean {
  const generators = lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])]);
  return generators.some((generator) => generator.getShadowMap() === target);
}
