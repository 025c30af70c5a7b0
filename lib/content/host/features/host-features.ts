import type { Light } from "@babylonjs/core/Lights/light.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../../common/errors.js";
import { isTexture } from "../../babylon/host-lists.js";
import { finalOwnerOf } from "../../ownership/application.js";
import type { Owner } from "../../ownership/owner.js";
import { problemListenerOf } from "../host-state.js";
import { DrawnMeshes } from "./drawn-meshes.js";
import { HeldObjects, isDisposedWith } from "./held-objects.js";
import { dropLeavingTextures } from "./material-textures.js";
import { dropReferencesTo } from "./node-references.js";

/** Keeps what a host knows of meshes and textures true as scenes come and go. `CameraEffects` does so for cameras. */
export class HostFeatures {
  readonly #drawn: DrawnMeshes;
  readonly #held: HeldObjects;
  readonly #stopListening: () => void;
  /** The next setup may give these new meshes to shine on. */
  #unrestrictedLights: Light[] = [];

  constructor(private readonly host: Scene) {
    this.#drawn = new DrawnMeshes(host, this.#warn);
    this.#held = HeldObjects.of(host);
    this.#held.noteValues();
    const observer = host.onEnvironmentTextureChangedObservable.add(() => this.#held.noteValues());
    this.#stopListening = () => observer.remove(true);
  }

  /** Call it before these scenes end. Returns the function to call once what they were given to own has ended. */
  expectEndOf(leaving: readonly Owner[], leavingLater: readonly Owner[]): () => void {
    const { host } = this;
    this.#held.expectEndOf(leaving);
    const owned = leaving.flatMap((owner) => owner.everything());
    const nodes = new Set(owned.filter((thing) => thing instanceof Node && leaving.includes(finalOwnerOf(thing))));
    const losesTexture = owned.some((thing) => isTexture(thing) && isDisposedWith(leaving, thing));
    for (const [material, texture] of losesTexture ? dropLeavingTextures(host, leaving) : []) {
      const usesIt = (mesh: AbstractMesh) => mesh.subMeshes?.some((part) => part.getMaterial(false) === material);
      if (!host.meshes.some((mesh) => usesIt(mesh) && !nodes.has(mesh) && !leavingLater.includes(finalOwnerOf(mesh))))
        continue;
      this.#warn(
        `The material "${material.name}" stays, but its texture "${texture.name}" ended with a scene. Pass the texture to dontDestroyOnLoad.`,
      );
    }
    const restricted = host.lights.filter((light) => !nodes.has(light) && light.includedOnlyMeshes.length > 0);
    return () => {
      dropReferencesTo(host, nodes);
      this.#unrestrictedLights.push(...restricted.filter((light) => light.includedOnlyMeshes.length === 0));
    };
  }

  /** Call it when scenes have come, gone or opened, or another is on show. */
  noteChange(): void {
    this.#held.replaceEnded();
    this.#drawn.markStale();
  }

  /** Call it when the scenes that left are freed. */
  noteFreed(): void {
    this.noteChange();
    this.#drawn.renewOctree();
  }

  beforeFrame(isSettingUp: boolean): void {
    this.#held.noteValues();
    this.#drawn.beforeFrame(isSettingUp);
    if (isSettingUp || this.#unrestrictedLights.length === 0) return;
    for (const light of this.#unrestrictedLights.splice(0)) {
      if (light.isDisposed() || !light.isEnabled() || light.includedOnlyMeshes.length > 0) continue;
      this.#warn(`The light "${light.name}" now shines on everything: all of its includedOnlyMeshes were unloaded.`);
    }
  }

  dispose(): void {
    this.#stopListening();
  }

  readonly #warn = (message: string): void =>
    problemListenerOf(this.host).warn(new AddressablesError("DISPOSED", message));
}
