// The part of babylon-internals.ts that only loading a file needs. Apart, so that it stays out of the first bundle.
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { RenderTargetWrapper } from "@babylonjs/core/Engines/renderTargetWrapper.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import type { JsonObject } from "../common/json.js";

/** The ids that a parsed mirror or probe would look up in the whole host at its first frame. */
export function takeWaitingRenderList(target: RenderTargetTexture): string[] | undefined {
  const ids = target._waitingRenderList;
  target._waitingRenderList = undefined;
  return ids;
}

/** Replaces the decoded pixels that a texture keeps for a lost context with the much smaller file. */
export function keepForContextLoss(texture: Texture, bytes: Uint8Array): void {
  texture._buffer = bytes;
  const uploaded = texture.getInternalTexture();
  if (uploaded?._buffer) uploaded._buffer = bytes;
}

/** A panorama that a material's parser made has no listener for a damaged file, and would never say that it failed. */
export function markWhenPanoramaFails(panorama: BaseTexture): void {
  Object.assign(panorama, { _onError: () => Object.assign(panorama, { _loadingError: true }) });
}

/** Gives the glTF loader the content of a buffer or image. Its public hook takes only a URL, which it would request. */
export function supplyGltfData(bufferOrImage: JsonObject, bytes: Promise<Uint8Array>): void {
  bufferOrImage._data = bytes;
}

/** A procedural texture frees its pixels, and not the framebuffer that draws them. Other textures are left alone. */
export function freeFramebufferWith(texture: BaseTexture | null): void {
  if (!texture || !("_rtWrapper" in texture)) return;
  texture.onDisposeObservable.addOnce(() => (texture._rtWrapper as RenderTargetWrapper | null)?.dispose(true));
}

/** The systems that ride on a system's living particles. A GPU system has none. */
export function attachedSystemsOf({ particles }: ParticleSystem): ParticleSystem[] {
  const emitters = (particles ?? []).flatMap((particle) => particle._properties.attachedSubEmitters ?? []);
  return emitters.map(({ particleSystem }) => particleSystem);
}

const keptShaders = new WeakSet<object>();

/**
 * Keeps a mesh's shaders in the engine's cache for good. Babylon takes a count on a shader each time that it looks
 * again at a mesh and gives back only one, so which of them an unload freed would depend on timing.
 */
export function keepShaders(mesh: AbstractMesh): void {
  for (const part of mesh.subMeshes ?? []) {
    for (const wrapper of part._drawWrappers) {
      if (!wrapper?.effect || keptShaders.has(wrapper.effect)) continue;
      keptShaders.add(wrapper.effect);
      wrapper.effect._refCount++;
    }
  }
}
