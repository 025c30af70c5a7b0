import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";
import type { Placement } from "./placement.js";

const OMITTABLE = ["lights", "cameras"] as const;

type Omittable = (typeof OMITTABLE)[number];

export interface CopyOptions extends Placement {
  omit?: readonly Omittable[];
}

const refuse = (problem: string) => new AddressablesError("INVALID_ARGUMENT", problem);

/** Babylon's matrices hold 32-bit numbers. */
const isFinite32 = (value: unknown) => typeof value === "number" && Number.isFinite(Math.fround(value));

function readVector(name: string, given: Vector3 | Quaternion | undefined): Vector3 | undefined {
  if (given === undefined) return undefined;
  const { x, y, z } = Object(given) as Vector3;
  if ([x, y, z].every(isFinite32)) return new Vector3(x, y, z);
  throw refuse(`${name} must be a Vector3 of finite numbers, such as new Vector3(0, 1, 0).`);
}

function readRotation(given: Placement["rotation"]): Placement["rotation"] {
  if (!("w" in Object(given))) return readVector("rotation", given);
  const { x, y, z, w } = given as Quaternion;
  const turn = new Quaternion(x, y, z, w);
  if (![x, y, z, w].every(isFinite32) || turn.length() === 0) {
    throw refuse("rotation must be a Quaternion of finite numbers that are not all 0, such as Quaternion.Identity().");
  }
  // One of another length would stretch the copy.
  return Math.abs(turn.length() - 1) < 1e-6 ? turn : turn.normalize();
}

/** A checked copy, since a caller may change its vectors while the prefab loads. Throws `INVALID_ARGUMENT`. */
export function readCopyOptions(given: CopyOptions | null | undefined): CopyOptions {
  const options = given ?? {};
  if (typeof options !== "object" || Array.isArray(options) || options instanceof Vector3) {
    throw refuse("The placement must be an object, such as { position: new Vector3(0, 1, 0) }.");
  }
  const { position, rotation, scaling, parent, omit = [] } = options;
  const kinds = Array.isArray(omit) ? [...(omit as Omittable[])] : undefined;
  if (!kinds?.every((kind) => OMITTABLE.includes(kind))) {
    throw refuse('omit must be a list of "lights" and "cameras", such as ["lights"].');
  }
  return {
    position: readVector("position", position),
    rotation: readRotation(rotation),
    scaling: readVector("scaling", typeof scaling === "number" ? new Vector3(scaling, scaling, scaling) : scaling),
    parent,
    omit: kinds,
  };
}

export function assertParentIn(host: Scene, { parent }: Placement): void {
  if (!parent || (parent instanceof Node && parent.getScene() === host && !parent.isDisposed())) return;
  throw refuse("parent must be a node of the same host that is not disposed.");
}

export const omittedNodesOf = (container: AssetContainer, { omit = [] }: CopyOptions): ReadonlySet<unknown> =>
  new Set(omit.flatMap<Node>((kind) => container[kind]));
