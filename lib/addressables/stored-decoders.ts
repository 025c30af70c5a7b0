import { catalogOf, type CatalogIndex, type StoredFile } from "../catalog/catalog-index.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { FileBatch } from "../delivery/file-batch.js";
import type { StoredDecoders } from "../formats/content-source.js";
import { DECODER_FILES, isDecoderName, type DecoderName } from "../formats/decoders/decoder-files.js";
import { importDecoderAsync } from "../formats/decoders/import-decoder.js";

/** None unless the catalog has the very files that this library knows. Delivery holds the bytes to those hashes. */
function filesOf(catalog: CatalogIndex, name: DecoderName): StoredFile[] {
  const isKnown = DECODER_FILES[name].every(({ key, hash }) => catalog.recordAt(key)?.hash === hash);
  return isKnown ? DECODER_FILES[name].map(({ key }) => catalog.fileAt(key)) : [];
}

const decodersOf = ({ record }: StoredFile): DecoderName[] => record?.decoders?.filter(isDecoderName) ?? [];

/** The files of the stored decoders that a location's own file will use. This also fetches the code that runs them. */
export async function decoderFilesAsync(location: ResourceLocation, own: StoredFile): Promise<StoredFile[]> {
  const lists = decodersOf(own).map(async (name) =>
    (await importDecoderAsync(name)).usesStoredCopy() ? filesOf(catalogOf(location), name) : [],
  );
  return (await Promise.all(lists)).flat();
}

/** Requests a location's decoders beside its other files, and gives the means to read them. */
export function requestDecoders(
  location: ResourceLocation,
  own: StoredFile,
  batch: FileBatch,
  signal: AbortSignal,
): StoredDecoders {
  const catalog = catalogOf(location);
  // They count from the start, although only lazy code can tell whether the application has its own.
  const listed = new Map(decodersOf(own).flatMap((name) => filesOf(catalog, name).map((file) => [file.id, file])));
  for (const file of listed.values()) batch.expect(file);
  const prefetch = (wanted: StoredFile[]) => {
    for (const file of listed.values()) {
      if (wanted.some(({ id }) => id === file.id)) batch.prefetch(file);
      else batch.expect(file).finish(0);
    }
  };
  // The load hears of a failure when it asks for the decoder.
  decoderFilesAsync(location, own).then(prefetch, () => {});
  return {
    signal,
    readAsync: async (name) => {
      const files = filesOf(catalog, name);
      return files.length > 0 ? Promise.all(files.map((file) => batch.readAsync(file))) : undefined;
    },
  };
}
