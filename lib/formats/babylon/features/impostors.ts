import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { PhysicsImpostor, type PhysicsImpostorParameters } from "@babylonjs/core/Physics/v1/physicsImpostor.js";
import { abortable } from "../../../common/abort.js";
import { importWithAsync } from "../../../common/import-async.js";
import { physicsEngineFor } from "../../../content/babylon/host.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import { LIST_MODULES } from "../../modules/module-table.js";
import { nodesIn } from "../document.js";
import type { Feature } from "./feature.js";

/** Gives meshes their bodies when the scene enters, in the version 1 physics engine that the application has enabled. */
export const impostors: Feature = ({ document, host, content, load }) => {
  if (!nodesIn(document).some((parsed) => parsed.physicsImpostor)) return undefined;
  const canBuild = () => physicsEngineFor(host)?.getPluginVersion() === 1;
  const importingEarly = canBuild() ? load.alongside(importImpostorAsync()) : undefined;

  return {
    async afterNodes(built) {
      if (!canBuild()) return;
      const { PhysicsImpostor } = await abortable(importingEarly ?? importImpostorAsync(), load.signal);
      for (const { parsed, object } of built.filter((each) => each.parsed.physicsImpostor)) {
        const {
          physicsImpostor: type = 0,
          physicsMass: mass = 0,
          physicsFriction: friction,
          physicsRestitution: restitution,
        } = parsed as Record<string, number>;
        content.addPart(bodyPart(PhysicsImpostor, object as AbstractMesh, type, { mass, friction, restitution }));
      }
    },
  };
};

const importImpostorAsync = () => importWithAsync(...LIST_MODULES.impostors);

function bodyPart(
  Impostor: typeof PhysicsImpostor,
  mesh: AbstractMesh,
  type: number,
  parameters: PhysicsImpostorParameters,
): ScenePart {
  return {
    subject: mesh,
    start() {
      if (mesh.isDisposed() || !mesh.getScene().getPhysicsEngine()) return;
      // The clone of a mesh that is in the host comes with a body, at the original's place.
      mesh.physicsImpostor?.dispose();
      // Babylon's loader makes bodies before it links parents, so that a child has a body of its own.
      mesh.physicsImpostor = new Impostor(mesh, type, { ...parameters, ignoreParent: true }, mesh.getScene());
    },
    stop() {
      mesh.physicsImpostor?.dispose();
      mesh.physicsImpostor = null;
    },
    copyFor: (copy) => bodyPart(Impostor, copy as AbstractMesh, type, parameters),
  };
}
