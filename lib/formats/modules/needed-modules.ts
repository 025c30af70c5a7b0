// A module's name is "group:key", as prefetch-modules.ts reads it. Built catalogs store these names, so none may change its meaning.

const GLTF_MODULES = [
  "gltf:loader",
  "gltf:version 2",
  "gltf:extras",
  "gltf:materials",
  "gltf:registry",
  "gltf:lazy extensions",
  "class:PBRMaterial",
  "core:gltf",
  "shaders:pbr",
  "shaders:environment",
];

/** The code that every file of a format needs, whether it is a scene or a texture. */
export function modulesOfFormat(format: string): string[] {
  if (format === "glb" || format === "gltf") return GLTF_MODULES;
  return [`texture:${format}`, ...(format === "env" ? ["shaders:environment"] : [])];
}
