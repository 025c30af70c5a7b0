import type { Material } from "@babylonjs/core/Materials/material.js";
import type { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";

/** The record through which a material talks to its plugins. It goes on naming the last texture that was asked about. */
export const pluginMessageOf = (holder: object): unknown => (holder as { _eventInfo?: object })._eventInfo;

/** The public way finds a plugin only by its name. */
export const pluginsOf = (material: Material): readonly MaterialPluginBase[] => material.pluginManager?._plugins ?? [];

/** A node material tells of a failed build only while it is parsed, before anyone can listen. */
export function failedToBuild(material: Material | null): boolean {
  const state = material as { _buildWasSuccessful?: boolean; _buildIsInProgress?: boolean } | null;
  return state?._buildWasSuccessful === false && !state._buildIsInProgress;
}
