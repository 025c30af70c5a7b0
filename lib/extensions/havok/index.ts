/**
 * Physics bodies and gravity from scene files, in Babylon's physics version 2.
 * @module havok
 */
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { ContentExtension, SceneFileContext } from "../../index.js";
import { bodyPart } from "./body-part.js";
import { gravityPart } from "./gravity-part.js";
import { takeBodies } from "./read-bodies.js";

/**
 * Gives a .babylon file's meshes their bodies, from Babylon Editor's `metadata.physicsAggregate` and from the impostor
 * fields of older exporters, and gives the host the file's gravity while that scene is active. Enable physics with a
 * `HavokPlugin` before you load.
 *
 * @example
 * ```ts
 * const scenes = new AdvancedSceneManager(scene, { catalog: "content/catalog.json", extensions: [havok()] });
 * ```
 */
export function havok(): ContentExtension {
  return {
    name: "havok",
    prepare(file) {
      // The loader itself warns of a file that finds no engine, and gives impostors to one of version 1.
      if (file.format !== "babylon" || !hasEngine(file)) return undefined;
      const bodies = takeBodies(file);
      const gravity = gravityPart(file);
      return ({ nodes, addPart }) => {
        if (gravity) addPart(gravity);
        for (const { node, source } of nodes) {
          const body = bodies.get(source);
          if (body) addPart(bodyPart(node as TransformNode, body));
        }
      };
    },
  };
}

const hasEngine = ({ host }: SceneFileContext) => host.getPhysicsEngine()?.getPluginVersion() === 2;
