import { PhysicsMotionType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import type { PhysicsMaterial } from "@babylonjs/core/Physics/v2/physicsMaterial.js";
import type { SceneFileContext } from "../../index.js";

/** A body as Babylon Editor states it. No sizes are stored: the shape is fitted to the mesh. */
export interface BodyData {
  readonly shape: { readonly type: PhysicsShapeType; readonly density?: number };
  readonly body?: { readonly motionType?: PhysicsMotionType };
  readonly massProperties?: {
    readonly mass?: number;
    readonly inertia?: number[];
    readonly centerOfMass?: number[];
    readonly inertiaOrientation?: number[];
  };
  readonly material?: PhysicsMaterial;
}

interface NodeData {
  name?: string;
  instances?: NodeData[];
  metadata?: { physicsAggregate?: unknown } | null;
  physicsImpostor?: number;
  physicsMass?: number;
  physicsFriction?: number;
  physicsRestitution?: number;
}

/** By the number of a `PhysicsImpostor` type. Soft bodies have no counterpart. */
const SHAPE_OF_IMPOSTOR: Record<number, PhysicsShapeType | undefined> = {
  1: PhysicsShapeType.SPHERE,
  2: PhysicsShapeType.BOX,
  // A plane.
  3: PhysicsShapeType.BOX,
  4: PhysicsShapeType.MESH,
  6: PhysicsShapeType.CAPSULE,
  7: PhysicsShapeType.CYLINDER,
  // A particle.
  8: PhysicsShapeType.SPHERE,
  // A height map.
  9: PhysicsShapeType.MESH,
  10: PhysicsShapeType.CONVEX_HULL,
};

/** Takes the bodies out of a file, so that nothing else makes them too. Gives each by the record of its node. */
export function takeBodies({ document, warn }: SceneFileContext): Map<object, BodyData> {
  const { meshes, transformNodes } = document as Record<"meshes" | "transformNodes", NodeData[]>;
  const bodies = new Map<object, BodyData>();
  for (const node of [...transformNodes, ...meshes, ...meshes.flatMap(({ instances }) => instances ?? [])]) {
    const stated = node.metadata?.physicsAggregate ?? (node.physicsImpostor ? fromImpostor(node) : undefined);
    if (!stated) continue;
    delete node.metadata?.physicsAggregate;
    delete node.physicsImpostor;
    const fault = faultOf(stated);
    if (fault) warn(`the body of ${JSON.stringify(node.name)} is left out, because ${fault}.`);
    else bodies.set(node, stated as BodyData);
  }
  return bodies;
}

function fromImpostor({ physicsImpostor, physicsMass, physicsFriction, physicsRestitution }: NodeData) {
  return {
    shape: { type: SHAPE_OF_IMPOSTOR[physicsImpostor!] },
    massProperties: { mass: physicsMass ?? 0 },
    material: { friction: physicsFriction ?? undefined, restitution: physicsRestitution ?? undefined },
  };
}

/** Havok takes a wrong number without a word, and then throws or hangs in the middle of a frame. */
function faultOf({ shape, body, massProperties, material }: Partial<BodyData>): string | undefined {
  const { mass, inertia, centerOfMass, inertiaOrientation } = massProperties ?? {};
  const isAmong = (value: unknown, last: number) =>
    Number.isInteger(value) && Number(value) >= 0 && Number(value) <= last;
  const isAmount = (value: unknown) => (value ?? null) === null || (Number.isFinite(value) && Number(value) >= 0);
  const isVector = (value: unknown, length: number) =>
    !value || (Array.isArray(value) && value.length === length && value.every(Number.isFinite));
  if (!isAmong(shape?.type, PhysicsShapeType.HEIGHTFIELD)) return "Havok has no shape of its type";
  if (!isAmong(body?.motionType ?? 0, PhysicsMotionType.DYNAMIC)) return "its motionType is not 0, 1 or 2";
  const amounts = [mass, shape?.density, material?.friction, material?.staticFriction, material?.restitution];
  if (!amounts.every(isAmount)) return "its mass, density, friction or restitution is not a number from 0 up";
  const hasVectors = isVector(inertia, 3) && isVector(centerOfMass, 3) && isVector(inertiaOrientation, 4);
  return hasVectors ? undefined : "its inertia or centre of mass is not a list of numbers";
}
