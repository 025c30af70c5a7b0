import type { GLTF2 } from "@babylonjs/loaders/glTF/index.js";
import { importAsync } from "../../common/import-async.js";

export type ExtensionRegistry = Pick<
  typeof GLTF2,
  "registeredGLTFExtensions" | "registerGLTFExtension" | "unregisterGLTFExtension"
> & {
  registerBuiltInGLTFExtensions(): void;
};

let isDone = false;

/** Our imports give Babylon's own functions a glTF loader, which would drop each extension that it lacks in silence. */
export function registerExtensionsLazily(registry: ExtensionRegistry): void {
  if (isDone) return;
  isDone = true;
  const earlier = new Map(registry.registeredGLTFExtensions);
  // This rare one comes with the whole set. If any is missing then, the application has unregistered it.
  if (earlier.has("MSFT_minecraftMesh")) return;
  registry.registerBuiltInGLTFExtensions();
  for (const [name, { isGLTFExtension, factory }] of [...registry.registeredGLTFExtensions]) {
    const lazy: typeof factory = (loader) => importAsync(async () => factory(loader));
    // Babylon has just replaced those that were there, which may be the application's own.
    const wanted = earlier.get(name) ?? { isGLTFExtension, factory: lazy };
    registry.unregisterGLTFExtension(name);
    registry.registerGLTFExtension(name, wanted.isGLTFExtension, wanted.factory);
  }
}
