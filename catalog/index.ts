export { buildCatalogAsync, type BuildOptions, type BuildResult } from "./build/build.js";
export type { DownloadSizes } from "./build/download-sizes.js";
export type { BuildProgress } from "./build/build-progress.js";
export { watchCatalogAsync, type CatalogWatcher, type WatchOptions } from "./build/watch.js";
export { checkCatalogAsync } from "./check.js";
export { BuildError, formatDiagnostic, type Diagnostic, type Place } from "./diagnostic.js";
export type { CheckOptions } from "./check-options.js";
export type { OptimizeOptions, OptimizeRule } from "./optimize/options.js";
export type { TextureRole } from "./source/texture-uses.js";
