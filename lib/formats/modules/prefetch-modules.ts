import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type Import, importAsync } from "../../common/import-async.js";
import { isHeadless, physicsEngineFor } from "../../content/babylon/host.js";
import { importGltfPartAsync } from "./gltf-modules.js";
import {
  CAMERA_MODULES,
  CLASS_MODULES,
  CORE_MODULES,
  FEATURE_MODULES,
  LIGHT_MODULES,
  LIST_MODULES,
  MESH_MODULES,
  SHADER_MODULES,
  TEXTURE_LOADER_MODULES,
} from "./module-table.js";
import { GLSL_MODULES, type ShaderName, WGSL_MODULES } from "./shader-table.js";

type Table = Readonly<Record<string, Import<unknown> | readonly Import<unknown>[] | undefined>>;

/** What a scene cannot be built without, unless its feature imports that itself. */
const NEEDED_TO_BUILD: Record<string, Table> = {
  class: CLASS_MODULES,
  camera: CAMERA_MODULES,
  light: LIGHT_MODULES,
  mesh: MESH_MODULES,
  feature: FEATURE_MODULES,
  shader: SHADER_MODULES,
  core: CORE_MODULES,
};

const shaderTableOf = (engine: AbstractEngine) => (engine.isWebGPU ? WGSL_MODULES : GLSL_MODULES);

export const shaderModulesFor = (name: ShaderName, engine: AbstractEngine): Import<unknown>[] =>
  shaderTableOf(engine)[name];

const ownValue = <Value>(table: Readonly<Record<string, Value>>, key: string) =>
  Object.hasOwn(table, key) ? table[key] : undefined;

/** A name that this version does not know stands for nothing. */
function modulesNamed(names: readonly string[], tables: Record<string, Table>): Import<unknown>[] {
  const modules = [...new Set(names)].flatMap((name) => {
    const [group = "", key = ""] = name.split(":");
    if (group === "gltf") return () => importGltfPartAsync(key);
    return ownValue(ownValue(tables, group) ?? {}, key) ?? [];
  });
  return [...new Set(modules)];
}

/** Requests code that a load will ask for later. Never rejects: the load hears of a failure then. */
export async function prefetchModulesAsync(names: readonly string[], host: Scene): Promise<void> {
  // From a disk nothing is gained, and with no GPU most of it is never used.
  if (isHeadless(host)) return;
  // Impostors are built only in a host that has that kind of physics.
  const list = physicsEngineFor(host)?.getPluginVersion() === 1 ? LIST_MODULES : { ...LIST_MODULES, impostors: [] };
  const tables = { list, texture: TEXTURE_LOADER_MODULES, shaders: shaderTableOf(host.getEngine()) };
  await Promise.allSettled(modulesNamed(names, { ...NEEDED_TO_BUILD, ...tables }).map(importAsync));
}

/** Imports those of the modules that a scene is built with, and requests the rest. */
export function importNamedAsync(names: readonly string[], host: Scene): Promise<unknown[]> {
  void prefetchModulesAsync(names, host);
  return Promise.all(modulesNamed(names, NEEDED_TO_BUILD).map(importAsync));
}
