import { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { IScript } from "babylon-addressables";

/** Turns a node, and floats it up and down. */
export class Hover implements IScript {
  private height = 0;

  constructor(private readonly node: TransformNode) {}

  rise(): void {
    this.height = this.node.position.y;
  }

  tick(seconds: number): void {
    this.node.rotation.y += seconds * 1.5;
    this.node.position.y = this.height + Math.sin(this.node.rotation.y * 2) * 0.12;
  }
}

/** Moves the waves. */
export class Drift implements IScript {
  constructor(private readonly sea: Mesh) {}

  tick(seconds: number): void {
    const waves = (this.sea.material as StandardMaterial).diffuseTexture as Texture;
    waves.uOffset += seconds * 0.015;
  }
}

/** Keeps the whole island in view on an upright phone. */
export class FitView implements IScript {
  readonly runsWhilePaused = true;

  constructor(private readonly camera: Camera) {}

  tick(): void {
    const isUpright = this.camera.getEngine().getAspectRatio(this.camera) < 1;
    this.camera.fovMode = isUpright ? Camera.FOVMODE_HORIZONTAL_FIXED : Camera.FOVMODE_VERTICAL_FIXED;
  }
}

/** Carries a node round the middle of the island. A negative speed goes clockwise. */
export class Patrol implements IScript {
  constructor(
    private readonly node: TransformNode,
    private readonly radius: number,
    private readonly speed: number,
    private angle: number,
  ) {
    this.tick(0);
  }

  tick(seconds: number): void {
    this.angle += (this.speed * seconds) / this.radius;
    this.node.position.set(Math.cos(this.angle) * this.radius, 0, Math.sin(this.angle) * this.radius);
  }
}
