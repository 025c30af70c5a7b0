// What is known of particular scenes, by their path in the folder. Any other scene must load in silence, and in
// Babylon's own loader too.

/** Scenes with no picture of Babylon's to compare with. The test fails if Babylon stops failing in this way. */
export const BABYLON_CANNOT_LOAD: Record<string, { reason: string; failure: RegExp }> = {
  "max-animated-cameras/AnimatedMeshCameraLight.babylon": {
    reason: "it throws in mid-parse on the position animation of a hemispheric light, which has no position",
    failure: /loaded 0 of 35 meshes/,
  },
};

const NO_PHYSICS = "it asks for physics, which the host does not have";

/** The warnings that a scene must log, in Chromium and under NullEngine. */
export const WARNINGS: Record<string, string[]> = {
  // Babylon's loader logs these itself.
  "blender-animation-pointer/24_animation_pointer.gltf": [
    "Invalid pointer (/materials/3/alphaCutoff)",
    "Invalid pointer (/materials/5/normalTexture/offset)",
    "Invalid pointer (/meshes/33/weights)",
  ],
  "editor-test-meshes/scene.babylon": [NO_PHYSICS],
  "editor4-arbanie-level/scene.babylon": [NO_PHYSICS],
  "editor4-fps-sounds/scene.babylon": [NO_PHYSICS],
  "editor5-template/example.babylon": [NO_PHYSICS, 'The node "box" names the script "scripts/box.ts"'],
  "max-animated-cameras/AnimatedMeshCameraLight.babylon": ['"position" on "AnimatedSkyLight" cannot be bound'],
};

/** The warnings that it must log in Chromium besides. */
export const BROWSER_WARNINGS: Record<string, string[]> = {
  "editor4-fps-sounds/scene.babylon": ["its sounds are left out"],
};

/** The warnings that its first instance must log. */
export const INSTANCE_WARNINGS: Record<string, string[]> = {};

/** Exports of Babylon Editor 5, whose scripts spec/browser/compatibility/editor/project.js has. */
export const EDITOR_PROJECTS = ["editor5-template/example.babylon"];
