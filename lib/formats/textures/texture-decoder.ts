import type { SourceFile } from "../content-source.js";
import { importDecoderAsync } from "../decoders/import-decoder.js";

/** Starts the decoder that a texture needs, if any. Gives the extension by which Babylon is to pick its loader. */
export async function loaderExtensionAsync({ decoders, bytes }: SourceFile, format: string): Promise<string> {
  if (!decoders || (format !== "basis" && format !== "ktx2")) return `.${format}`;
  return (await importDecoderAsync(format)).prepareAsync(decoders, bytes);
}
