export { AddressablesError, type AddressablesErrorCode, type AddressablesErrorDetails } from "./common/errors.js";
export type { Limits } from "./common/limits.js";
export * from "./addressables/index.js";
export * from "./catalog/index.js";
export * from "./formats/index.js";
export * from "./handlers/index.js";
export * from "./scenes/index.js";
export * from "./screens/index.js";
