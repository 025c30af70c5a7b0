import { isUtf8 } from "node:buffer";
import { AddressablesError } from "../../lib/common/errors.js";
import { parseJson } from "../../lib/common/json.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { decodeText, detectEncoding } from "../../lib/common/text.js";
import { toDocument } from "../../lib/formats/babylon/document.js";
import { modulesOfDocument } from "../../lib/formats/babylon/modules-of-document.js";
import { isBuiltInSceneFormat } from "../../lib/formats/custom-formats.js";
import { readGltf } from "../../lib/formats/gltf/gltf-file.js";
import { modulesOfGltf } from "../../lib/formats/gltf/modules-of-gltf.js";
import { inspectDocument, inspectSceneFile, type SceneFileFacts } from "../../lib/formats/inspect-scene-file.js";
import { isPacked } from "../../lib/formats/packed/is-packed.js";
import { EDITOR_ASSET_READERS, filesOfEditorScene } from "./editor-files.js";
import { type NamedFile, namedFileOf, withTextureUses } from "./named-file.js";
import { extensionsNeededBy, type NeededExtension } from "./needed-extensions.js";
import { textureUsesOfDocument, textureUsesOfGltf } from "./texture-uses.js";
import { readUnchangedAsync, type Digest, type WorkCache } from "./work-cache.js";

/** This is cached as JSON under the file's hash, so nothing in it may depend on the file's name or on other files. */
export interface Inspection extends SceneFileFacts {
  /** The `references`, and the files that only the editor extension reads. */
  readonly namedFiles: readonly NamedFile[];
  readonly extensions: readonly NeededExtension[];
  /** The names of the code that a scene needs. */
  readonly modules?: readonly string[];
  /** Why the file cannot be used, to follow its name in a sentence. */
  readonly fault?: string;
  /** Whether it is a .babylon file that is neither UTF-8 nor UTF-16. */
  readonly isMisencoded?: boolean;
}

/** Raise it when an inspection finds more. An installed package's version and file times may not tell two builds apart. */
const INSPECTION_VERSION = 3;

const MAX_POINTER_BYTES = 400;
const NOTHING: Inspection = { references: [], decoders: [], foreignClasses: [], namedFiles: [], extensions: [] };

/** Stands for the name in a message, because what is learned of a content holds under any name. */
const SUBJECT = "The file";

/** Whether a file of this format can be found unreadable without a browser. */
export function hasStructure(format: string): boolean {
  return isBuiltInSceneFormat(format) || format === "json";
}

/** What a file needs, or why it is unreadable. Each content is read once, over all runs. */
export async function inspectAsync(
  file: string,
  digest: Digest,
  format: string,
  cache: WorkCache,
): Promise<Inspection> {
  if (!hasStructure(format) && !EDITOR_ASSET_READERS.has(format) && digest.size > MAX_POINTER_BYTES) return NOTHING;
  const key = `inspection ${INSPECTION_VERSION} ${format} ${digest.hash}`;
  const inspection = cache.get<Inspection>(key) ?? inspect(await readUnchangedAsync(file, digest), format);
  cache.set(key, inspection);
  return inspection;
}

function inspect(bytes: Buffer, format: string): Inspection {
  if (bytes.subarray(0, MAX_POINTER_BYTES).toString().startsWith("version https://git-lfs")) {
    return { ...NOTHING, fault: "is a Git LFS pointer. Run `git lfs pull`." };
  }
  if (format === "babylon" && isPacked(bytes)) return { ...NOTHING, fault: "is packed already. Name its source." };
  try {
    const facts = findFacts(bytes, format);
    return format === "babylon" && detectEncoding(bytes) === "utf-8" && !isUtf8(bytes)
      ? { ...facts, isMisencoded: true }
      : facts;
  } catch (error) {
    if (!(error instanceof AddressablesError)) throw error;
    const { message } = error;
    const fault = message.startsWith(`${SUBJECT} `) ? message.slice(SUBJECT.length + 1) : `is unreadable. ${message}`;
    return { ...NOTHING, fault };
  }
}

function findFacts(bytes: Buffer, format: string): Inspection {
  const parse = () => parseJson(decodeText(bytes), SUBJECT, "INVALID_SCENE", DEFAULT_LIMITS.maxJsonDepth);
  if (format === "babylon") {
    const document = toDocument(parse(), SUBJECT);
    const facts = inspectDocument(document);
    const namedFiles = withTextureUses(filesOfEditorScene(document, facts.references), textureUsesOfDocument(document));
    return { ...facts, namedFiles, extensions: extensionsNeededBy(document), modules: modulesOfDocument(document) };
  }
  const readAsset = EDITOR_ASSET_READERS.get(format);
  if (readAsset) return { ...NOTHING, namedFiles: readAsset(parse()) };
  if (format === "json") parse();
  if (!isBuiltInSceneFormat(format)) return NOTHING;
  const facts = inspectSceneFile(bytes, format, SUBJECT);
  const { json } = readGltf(bytes, SUBJECT, DEFAULT_LIMITS);
  const namedFiles = withTextureUses(facts.references.map(namedFileOf), textureUsesOfGltf(json));
  return { ...NOTHING, ...facts, namedFiles, modules: modulesOfGltf(json) };
}
