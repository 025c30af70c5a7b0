import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";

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

/**
 * Places a copy of a prefab. Gives its top transform nodes, and the parent that it has made for those that need one.
 * @param nodes Each parent before its children.
 * @param changedOn Gives the properties of a node that its animations and actions change.
 */
export function place(nodes: readonly Node[], placement: Placement, changedOn: (node: Node) => Iterable<string>) {
  const { position, rotation, scaling, parent } = placement;
  const tops = nodes.filter((node) => !node.parent);
  const rootNodes = tops.filter((node) => node instanceof TransformNode);
  if (!position && !rotation && !scaling && !parent) return { rootNodes };

  // Each kind of light and camera is aimed in a way of its own, and an animation would overwrite a node's own values.
  const needsParent = (node: Node) =>
    !(node instanceof TransformNode) || [...changedOn(node)].some((path) => isSetBy(placement, path));
  const held = tops.filter(needsParent);
  const holder = held[0] && new TransformNode("placement", held[0].getScene());
  for (const node of held) node.parent = holder!;
  for (const root of [...rootNodes, ...(holder ? [holder] : [])].filter((node) => !node.parent)) {
    moveRoot(root, placement);
    if (parent) root.parent = parent;
  }
  // Bodies and scripts read these before any frame has computed them.
  holder?.computeWorldMatrix(true);
  for (const node of nodes) node.computeWorldMatrix(true);
  return { rootNodes, holder };
}

/** Whether a placement has a say in a top node's property, such as "position.y". */
function isSetBy({ position = Vector3.Zero(), rotation, scaling }: Placement, path: string): boolean {
  const [property, axis] = path.split(".") as [string, ("x" | "y" | "z")?];
  const turns = !!(rotation?.x || rotation?.y || rotation?.z);
  const scales = scaling instanceof Vector3 && !scaling.equalsToFloats(1, 1, 1);
  if (property === "position") return turns || scales || (axis ? position[axis] : position.length()) !== 0;
  if (property === "scaling") return scales;
  return property.startsWith("rotation") && (turns || (scales && !isEven(scaling)));
}

const isEven = ({ x, y, z }: Vector3) => x === y && x === z;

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
  if (isEven(scaling)) return scaling;
  const turn = rotationQuaternion ?? Quaternion.FromEulerVector(rotation);
  const factors = [Vector3.Right(), Vector3.Up(), Vector3.Forward()].map((local) => {
    const axis = local.applyRotationQuaternion(turn);
    const scaled = axis.multiply(scaling);
    return scaled.dot(axis) < 0 ? -scaled.length() : scaled.length();
  });
  return Vector3.FromArray(factors);
}
