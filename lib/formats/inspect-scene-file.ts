import { parseJson } from "../common/json.js";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.js";
import { decodeText } from "../common/text.js";
import { findClassNames, importHintFor, isCoreClass, shortClassName } from "./babylon/class-names.js";
import { toDocument, type BabylonDocument } from "./babylon/document.js";
import { findFileUses } from "./babylon/file-references.js";
import type { DecoderName } from "./decoders/decoder-files.js";
import { decodersOfGltf, decodersOfTexture } from "./decoders/needed-decoders.js";
import { formatOf } from "./format-kinds.js";
import { findGltfFileUses } from "./gltf/file-references.js";
import { readGltf } from "./gltf/gltf-file.js";

export interface FileReference {
  /** As `ContentSource.readAsync` takes it. */
  readonly reference: string;
  readonly kind: "texture" | "geometry" | "sound" | "video";
  /** Whether it is there only for loaders that lack one of a glTF file's extensions. */
  readonly isFallback?: boolean;
}

export interface SceneFileFacts {
  readonly references: FileReference[];
  readonly decoders: DecoderName[];
  /** Classes that the application must import itself. */
  readonly foreignClasses: { readonly className: string; readonly importHint: string }[];
}

/** What an unpacked scene file needs, found without Babylon. Throws `INVALID_SCENE` if it cannot be read. */
export function inspectSceneFile(
  bytes: Uint8Array,
  format: string,
  url: string,
  limits: Limits = DEFAULT_LIMITS,
): SceneFileFacts {
  if (format === "glb" || format === "gltf") {
    const { json } = readGltf(bytes, url, limits);
    const uses = findGltfFileUses(json);
    const read = new Set(uses.filter(({ isFallback }) => !isFallback).map(({ reference }) => reference));
    const references = uses.map(({ reference, kind }): FileReference => ({
      reference,
      // Like a buffer, a light's profile is a file that the scene cannot do without.
      kind: kind === "profile" ? "geometry" : kind,
      ...(!read.has(reference) && { isFallback: true }),
    }));
    return { references: distinct(references), decoders: decodersOfGltf(json), foreignClasses: [] };
  }
  if (format !== "babylon") return { references: [], decoders: [], foreignClasses: [] };
  return inspectDocument(toDocument(parseJson(decodeText(bytes), url, "INVALID_SCENE", limits.maxJsonDepth), url));
}

/** What a parsed .babylon file needs. */
export function inspectDocument(document: BabylonDocument): SceneFileFacts {
  const references = findFileUses(document).flatMap(({ kind, references }) =>
    references.map((reference): FileReference => {
      return { reference, kind: kind === "image" || kind === "cube" || kind === "table" ? "texture" : kind };
    }),
  );
  const foreignClasses = [...findClassNames(document)]
    .filter((name) => !isCoreClass(name))
    .map((name) => ({ className: shortClassName(name), importHint: importHintFor(name) }));
  const decoders = new Set(references.flatMap(({ reference }) => decodersOfTexture(formatOf(reference))));
  return { references: distinct(references), decoders: [...decoders], foreignClasses };
}

function distinct(references: readonly FileReference[]): FileReference[] {
  return [...new Map(references.map((each) => [each.reference, each])).values()];
}
