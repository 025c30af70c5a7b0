import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { SceneHandler, Traveler } from "babylon-addressables";
import { Controls } from "../controls.js";
import { scenes } from "../game.js";

const SPEED = 6;
const SHORE = 7;
const STING_SECONDS = 5;

/** The explorer and the score. Both outlive the levels. */
export class Player extends SceneHandler {
  readonly score = { stings: 0, seconds: 0 };
  private node!: TransformNode;
  private controls!: Controls;
  private safeFor = 0;

  override setupScene(): void {
    this.node = this.loadedScene.container.transformNodes[0]!;
    this.controls = new Controls(this.loadedScene.host, this.loadedScene.signal);
  }

  placeAt(position: Vector3): void {
    this.node.position.copyFrom(position);
    this.node.rotation.y = Math.PI;
    this.node.setEnabled(true);
    this.controls.destination = undefined;
  }

  touches(other: TransformNode): boolean {
    return Vector3.Distance(this.node.position, other.position) < 1;
  }

  sting(): void {
    if (this.safeFor > 0) return;
    this.safeFor = 1.5;
    this.score.stings++;
    this.score.seconds += STING_SECONDS;
  }

  /** The level calls this, so the player stands still wherever there is none. */
  play(seconds: number): void {
    const { position, rotation } = this.node;
    const step = this.controls.stepFrom(position, SPEED * seconds);
    if (step.length() > 0.001) rotation.y = Math.atan2(step.x, step.z);
    position.addInPlace(step);
    if (position.length() > SHORE) position.normalize().scaleInPlace(SHORE);

    this.score.seconds += seconds;
    this.safeFor -= seconds;
    this.node.setEnabled(this.safeFor <= 0 || this.safeFor % 0.4 > 0.15);
  }
}

const traveler = new Traveler(scenes);

export const findPlayer = () => traveler.tryGetSceneHandler(Player);

/** The player's scene is persistent, so one lasts from the first level to the results. */
export const playerAsync = async () => findPlayer() ?? traveler.loadScene(Player, undefined, { persistent: true });
