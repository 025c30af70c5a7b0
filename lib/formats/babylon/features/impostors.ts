import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { PhysicsImpostor, PhysicsImpostorParameters } from "@babylonjs/core/Physics/v1/physicsImpostor.js";
import { abortable } from "../../../common/abort.js";
import { importWithAsync } from "../../import-with.js";
import type { Cue } from "../../../content/scene-content.js";
import type { Built } from "../build-nodes.js";
import type { SceneBuild } from "../scene-build.js";

function bodyCue(
  Impostor: typeof PhysicsImpostor,
  mesh: AbstractMesh,
  type: number,
  parameters: PhysicsImpostorParameters,
): Cue {
  return {
    subject: mesh,
    start() {
      if (mesh.isDisposed() || !mesh.getScene().getPhysicsEngine()) return;
      // Babylon's loader makes bodies before it links parents, so that a child has a body of its own.
      mesh.physicsImpostor = new Impostor(mesh, type, { ...parameters, ignoreParent: true }, mesh.getScene());
    },
    stop() {
      mesh.physicsImpostor?.dispose();
      mesh.physicsImpostor = null;
    },
  };
}

/** Gives meshes their bodies when the scene enters, in the physics engine that the application has enabled. */
export async function buildPhysicsAsync(
  built: readonly Built<object>[],
  { document, host, content, load }: SceneBuild,
) {
  const bodies = built.filter(({ parsed }) => parsed.physicsImpostor) as Built<AbstractMesh>[];
  if (bodies.length === 0 && !document.physicsEnabled) return;
  // Without Babylon's physics module the method is absent, or a stub that logs a warning.
  const physics = host.physicsEnabled && "_physicsEngine" in host ? host.getPhysicsEngine() : null;
  if (!physics)
    return load.warn("it asks for physics, which the host does not have. Call scene.enablePhysics before loading it.");
  if (bodies.length === 0) return;
  if (physics.getPluginVersion() !== 1) {
    return load.warn("its meshes have impostors, which only version 1 of Babylon's physics reads. They get no bodies.");
  }
  const { PhysicsImpostor } = await abortable(
    importWithAsync(
      () => import("@babylonjs/core/Physics/v1/physicsImpostor.js"),
      () => import("@babylonjs/core/Physics/v1/physicsEngineComponent.js"),
    ),
    load.signal,
  );
  for (const { parsed, object } of bodies) {
    const {
      physicsImpostor: type = 0,
      physicsMass: mass = 0,
      physicsFriction: friction,
      physicsRestitution: restitution,
    } = parsed as Record<string, number>;
    content.cues.push(bodyCue(PhysicsImpostor, object, type, { mass, friction, restitution }));
  }
}
