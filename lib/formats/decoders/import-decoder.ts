import { importAsync } from "../../common/import-async.js";
import type { DecoderName } from "./decoder-files.js";

const MODULES = {
  draco: () => import("./draco.js"),
  meshopt: () => import("./meshopt.js"),
  basis: () => import("./basis.js"),
  ktx2: () => import("./ktx2.js"),
};

type DecoderModule<Name extends DecoderName> = Awaited<ReturnType<(typeof MODULES)[Name]>>;

/** The code that runs a decoder. Each has `usesStoredCopy` and `prepareAsync`. */
export function importDecoderAsync<Name extends DecoderName>(name: Name): Promise<DecoderModule<Name>> {
  return importAsync<unknown>(MODULES[name]) as Promise<DecoderModule<Name>>;
}
