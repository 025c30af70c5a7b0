import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../../common/errors.js";

/**
 * Where a copy of a prefab goes. It applies to the prefab as a whole, as if that hung under a node with these values,
 * so a glTF model stays unmirrored and several top nodes keep their distances.
 */
export interface Placement {
  /** Where the prefab's origin goes, in the space of `parent`. The default is the origin. */
  position?: Vector3;
  /** Euler angles in radians, or a quaternion. The default is no turn. */
  rotation?: Vector3 | Quaternion;
  /** One factor for each axis, or one for all. The default is 1. */
  scaling?: Vector3 | number;
  /** The node that the copy hangs under. The default is none. */
  parent?: Node | null;
}

const refuse = (problem: string) => new AddressablesError("INVALID_ARGUMENT", problem);

function copyOf(name: string, given: Vector3 | Quaternion | undefined): Vector3 | undefined {
  if (given === undefined) return undefined;
  const { x, y, z } = Object(given) as Vector3;
  if ([x, y, z].every(Number.isFinite)) return new Vector3(x, y, z);
  throw refuse(`${name} must be a Vector3 of finite numbers, such as new Vector3(0, 1, 0).`);
}

/** A checked copy, since a caller may change its vectors while the prefab loads. Throws `INVALID_ARGUMENT`. */
export function readPlacement({ position, rotation, scaling, parent }: Placement = {}): Placement {
  const angles = copyOf("rotation", rotation);
  const { w } = Object(rotation) as Partial<Quaternion>;
  return {
    position: copyOf("position", position),
    rotation: angles && w !== undefined ? new Quaternion(angles.x, angles.y, angles.z, w) : angles,
    scaling: copyOf("scaling", typeof scaling === "number" ? new Vector3(scaling, scaling, scaling) : scaling),
    parent,
  };
}

export function assertParentIn(host: Scene, { parent }: Placement): void {
  if (!parent || (parent.getScene?.() === host && !parent.isDisposed())) return;
  throw refuse("parent must be a node of the same host that is not disposed.");
}

/**
 * Places a copy of a prefab. Gives its top transform nodes, and all of its nodes.
 * @param nodes Each parent before its children.
 */
export function place(nodes: readonly Node[], placement: Placement) {
  const tops = nodes.filter((node) => !node.parent);
  const rootNodes = tops.filter((node) => node instanceof TransformNode);
  if (Object.values(placement).every((value) => !value)) return { rootNodes, nodes };

  // Each kind of light and camera is aimed in a way of its own, so these are placed through a parent.
  const others = tops.filter((node) => !(node instanceof TransformNode));
  const holders = others.length > 0 ? [new TransformNode("placement", others[0]!.getScene())] : [];
  for (const node of others) node.parent = holders[0]!;
  for (const root of [...rootNodes, ...holders]) {
    moveRoot(root, placement);
    if (placement.parent) root.parent = placement.parent;
  }
  // Bodies and scripts read these before any frame has computed them.
  for (const node of [...holders, ...nodes]) node.computeWorldMatrix(true);
  return { rootNodes, nodes: [...holders, ...nodes] };
}

/** The matrix that takes a point of the prefab to its place in the world. */
export function matrixOf({ position = Vector3.Zero(), rotation, scaling, parent }: Placement): Matrix {
  const turn = rotation instanceof Vector3 ? Quaternion.FromEulerVector(rotation) : (rotation ?? Quaternion.Identity());
  const matrix = Matrix.Compose(scaling instanceof Vector3 ? scaling : Vector3.One(), turn, position);
  return parent ? matrix.multiply(parent.computeWorldMatrix(true)) : matrix;
}

function moveRoot(root: TransformNode, { position, rotation, scaling }: Placement): void {
  if (scaling instanceof Vector3) {
    root.position.multiplyInPlace(scaling);
    root.scaling.multiplyInPlace(alongAxesOf(root, scaling));
  }
  if (rotation) {
    const turn = rotation instanceof Quaternion ? rotation : Quaternion.FromEulerVector(rotation);
    root.position.applyRotationQuaternionInPlace(turn);
    if (root.rotationQuaternion) root.rotationQuaternion = turn.multiply(root.rotationQuaternion);
    // Angles that come back from a quaternion are not always the ones that were given.
    else if (rotation instanceof Vector3 && root.rotation.equalsToFloats(0, 0, 0)) root.rotation.copyFrom(rotation);
    else root.rotation = turn.multiply(Quaternion.FromEulerVector(root.rotation)).toEulerAngles();
  }
  if (position) root.position.addInPlace(position);
}

/** A scaling along the prefab's axes, as factors for a node's own. One at a slant is stretched, but cannot be sheared. */
function alongAxesOf({ rotationQuaternion, rotation }: TransformNode, scaling: Vector3): Vector3 {
  if (scaling.x === scaling.y && scaling.x === scaling.z) return scaling;
  const turn = rotationQuaternion ?? Quaternion.FromEulerVector(rotation);
  const factors = [Vector3.Right(), Vector3.Up(), Vector3.Forward()].map((local) => {
    const axis = local.applyRotationQuaternion(turn);
    const scaled = axis.multiply(scaling);
    return scaled.dot(axis) < 0 ? -scaled.length() : scaled.length();
  });
  return Vector3.FromArray(factors);
}
