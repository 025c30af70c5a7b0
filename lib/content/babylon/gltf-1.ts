import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";

/** Lets Babylon's own functions read glTF 1, and imports its loader only when they do. That import replaces this. */
export function registerGltf1Lazily(
  FileLoader: typeof GLTFFileLoader,
  importLoaderAsync: () => Promise<unknown>,
): void {
  FileLoader._CreateGLTF1Loader ??= (parent) => {
    const loader = importLoaderAsync().then(() => FileLoader._CreateGLTF1Loader(parent));
    return {
      importMeshAsync: async (...values) => (await loader).importMeshAsync(...values),
      loadAsync: async (...values) => (await loader).loadAsync(...values),
      // The loader of version 1 has nothing to free.
      dispose() {},
    };
  };
}
