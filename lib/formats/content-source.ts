import type { AddressablesError } from "../common/errors.js";
import type { DecoderName } from "./decoders/decoder-files.js";

/** The decoders in the catalog of one load. */
export interface StoredDecoders {
  /** The load's. */
  readonly signal: AbortSignal;
  /** A decoder's script and then its WebAssembly, or nothing if the catalog has no copy that can be trusted. */
  readonly readAsync: (name: DecoderName) => Promise<Uint8Array[] | undefined>;
}

/** A downloaded file. Its bytes may be shared with other loads, so they are never changed or transferred. */
export interface SourceFile {
  readonly url: string;
  /** Equal for equal content: the hash where the catalog has one. Textures are shared on the GPU by it. */
  readonly id: string;
  readonly bytes: Uint8Array;
  /** Given if it was read in place of a file that may have another format. */
  readonly format?: string;
  /** Whether a built catalog lists it, with all that it needs. */
  readonly isBuilt?: boolean;
  /** Every file that comes from a catalog has this. */
  readonly decoders?: StoredDecoders;
  /** Given if this is the preview of a texture. Only a reader that cannot use a preview calls it. */
  readonly readFullAsync?: () => Promise<SourceFile>;
}

/** The `id` of a file's preview. What is on the GPU under it is replaced once the file has arrived. */
export const previewIdOf = (id: string): string => `${id}-preview`;

/** The file itself, if this is its preview. */
export const fullFileAsync = async (file: SourceFile): Promise<SourceFile> => file.readFullAsync?.() ?? file;

/** The files of one load. Every read counts towards its progress and stops when it is cancelled. */
export interface ContentSource {
  /** The format as authored, such as `"babylon"` or `"glb"`. A packed scene is `"babylon"`, told by its first bytes. */
  readonly format: string;
  readMainAsync(): Promise<SourceFile>;
  /**
   * Reads a file that the main file names, by the catalog's rules for paths: relative to the main file, or an absolute
   * URL. Reading one file twice makes one request. Rejects with an `AddressablesError` or an `AbortError`.
   */
  readAsync(reference: string): Promise<SourceFile>;
  /**
   * Reads a texture, sound or video. Gives the error, and does not reject, if the file does not exist or an origin
   * that is not the catalog's fails to deliver it.
   */
  readOptionalAsync(reference: string): Promise<SourceFile | AddressablesError>;
  /** Says that every file has been asked for, so that progress need keep no room for more. */
  seal(): void;
}
