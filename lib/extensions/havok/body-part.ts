import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Node } from "@babylonjs/core/node.js";
import type { ScenePart } from "../../index.js";
import type { BodyData } from "./read-bodies.js";

/** Babylon Editor's scripts look for a node's aggregate here. */
type NodeWithAggregate = TransformNode & { physicsAggregate?: PhysicsAggregate | null };

export function bodyPart(node: NodeWithAggregate, data: BodyData): ScenePart {
  let aggregate: PhysicsAggregate | undefined;
  let cloning: Observer<Node> | undefined;
  return {
    subject: node,
    start() {
      cloning?.remove();
      // The clone of a mesh that is in the host comes with a body, at the original's place.
      node.physicsBody?.dispose();
      try {
        node.physicsAggregate = aggregate = createAggregate(node, data);
      } catch (cause) {
        // Babylon makes the body before it finds that it cannot make the shape.
        node.physicsBody?.dispose();
        throw new Error(`Havok cannot make the body of "${node.name}" (${String(cause)}).`, { cause });
      }
    },
    stop() {
      if (!aggregate) return;
      aggregate.dispose();
      if (node.physicsAggregate === aggregate) node.physicsAggregate = null;
      aggregate = undefined;
      // Babylon gives a clone the body of its original. The Editor's scripts take a scene out of the host and clone it.
      cloning = node.onClonedObservable.add((clone) => {
        if (node.getScene().getPhysicsEngine()) createAggregate(clone as TransformNode, data);
      });
    },
    copyFor: (copy) => bodyPart(copy as TransformNode, data),
  };
}

function createAggregate(
  node: TransformNode,
  { shape, body, massProperties = {}, material }: BodyData,
): PhysicsAggregate {
  const { mass = 0, inertia, centerOfMass, inertiaOrientation } = massProperties;
  const mesh = (node as InstancedMesh).sourceMesh ?? (node as Mesh);
  // A height field needs the samples of a ground, and a file keeps only its triangles.
  const type = shape.type === PhysicsShapeType.HEIGHTFIELD ? PhysicsShapeType.MESH : shape.type;
  const aggregate = new PhysicsAggregate(node, type, { mesh: "geometry" in mesh ? mesh : undefined, mass });
  aggregate.body.setMassProperties({
    mass,
    inertia: inertia ? Vector3.FromArray(inertia) : undefined,
    centerOfMass: centerOfMass ? Vector3.FromArray(centerOfMass) : undefined,
    inertiaOrientation: inertiaOrientation ? Quaternion.FromArray(inertiaOrientation) : undefined,
  });
  if (typeof shape.density === "number") aggregate.shape.density = shape.density;
  // The mass does not tell: the Editor writes a mass of 1 for static grounds.
  if (typeof body?.motionType === "number") aggregate.body.setMotionType(body.motionType);
  const stated = Object.entries(material ?? {}).filter(([, value]) => value !== undefined && value !== null);
  if (stated.length > 0) aggregate.shape.material = { ...aggregate.material, ...Object.fromEntries(stated) };
  return aggregate;
}
