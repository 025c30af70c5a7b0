import { type Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import { withOverride } from "../../common/override.js";
import { freeWireframeBuffer } from "../babylon/effects.js";
import { freeFramebufferWith } from "../babylon/textures.js";
import type { Copies } from "./copies.js";

/** @param toWorld Gives the matrix that takes a point of the prefab to where the instance is. */
export function copyParticles(source: IParticleSystem, copies: Copies, toWorld: () => Matrix): void {
  const { emitter, particleTexture } = source;
  const ownEmitter = emitter instanceof Vector3 ? Vector3.TransformCoordinates(emitter, toWorld()) : copies.of(emitter);
  // Babylon's clone would download the texture again by its name, and its dispose would free the shared one.
  const copy = withOverride(source, { particleTexture: null }, () => source.clone(source.name, ownEmitter)!);
  copy.particleTexture = particleTexture;
  freeFramebufferWith(copy.noiseTexture);
  const engine = source.getScene()!.getEngine();
  const dispose = copy.dispose.bind(copy);
  copy.dispose = () => {
    copy.particleTexture = null;
    dispose(true, true, true);
    freeWireframeBuffer(copy, engine);
  };
  copies.add(source, copy);
}
