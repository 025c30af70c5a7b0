import type { JsonObject } from "../../common/json.js";
import { objectsIn } from "../babylon/document.js";
import { DRACO_EXTENSION, MESHOPT_EXTENSION } from "../decoders/needed-decoders.js";
import { extensionOf, usesExtension } from "./gltf-file.js";

export interface GltfFileUse {
  /** A `"profile"` is the IES file of a light. */
  readonly kind: "geometry" | "texture" | "profile";
  readonly owner: JsonObject;
  readonly reference: string;
  /** Whether it is there only for loaders that lack one of the file's extensions. Babylon's never reads it. */
  readonly isFallback: boolean;
}

const IMAGE_EXTENSIONS = ["EXT_texture_webp", "EXT_texture_avif", "KHR_texture_basisu"];

/** The buffers, images and light profiles that lie in other files. */
export function findGltfFileUses(json: JsonObject): GltfFileUse[] {
  const usesIn = (list: unknown, kind: GltfFileUse["kind"], fallbacks = new Set<unknown>()) =>
    objectsIn(list).flatMap((owner, at) =>
      typeof owner.uri === "string" && !owner.uri.startsWith("data:")
        ? [{ kind, owner, reference: toReference(owner.uri), isFallback: fallbacks.has(at) }]
        : [],
    );
  return [
    ...usesIn(json.buffers, "geometry", fallbackBuffers(json)),
    ...usesIn(json.images, "texture", fallbackImages(json)),
    ...usesIn(extensionOf(json, "EXT_lights_ies")?.lights, "profile"),
  ];
}

/** A URI is a path by the catalog's rules, which read its escapes. Some exporters also escape the slashes. */
export function toReference(uri: string): string {
  return /^\w+:\/\//.test(uri) ? uri : uri.replace(/^[^?]*/, (path) => path.replace(/%2f|%5c/gi, "/"));
}

/** One place where a file names an image, a buffer or the like by its number. */
interface Mention {
  readonly index: unknown;
  readonly isRead: boolean;
}

function neverRead(mentions: readonly Mention[]): Set<unknown> {
  const read = new Set(mentions.filter(({ isRead }) => isRead).map(({ index }) => index));
  return new Set(mentions.map(({ index }) => index).filter((index) => !read.has(index)));
}

/** The loader reads what an extension names, and what the plain key names only where there is no extension. */
function mentionsBy(json: JsonObject, objects: JsonObject[], key: string, extensions: string[]): Mention[][] {
  const used = extensions.filter((name) => usesExtension(json, name));
  return objects.map((object) => {
    const preferred = used.map((name) => extensionOf(object, name)).filter((extension) => !!extension);
    const plain = { index: object[key], isRead: preferred.length === 0 };
    return [plain, ...preferred.map((extension) => ({ index: extension[key], isRead: true }))];
  });
}

/** The numbers of the images that are there only for loaders which lack an extension. */
export function fallbackImages(json: JsonObject): Set<unknown> {
  return neverRead(mentionsBy(json, objectsIn(json.textures), "source", IMAGE_EXTENSIONS).flat());
}

function fallbackBuffers(json: JsonObject): Set<unknown> {
  const unreadViews = dracoFallbackViews(json);
  const byView = mentionsBy(json, objectsIn(json.bufferViews), "buffer", [MESHOPT_EXTENSION]);
  return neverRead(
    byView.flatMap((mentions, view) =>
      mentions.map(({ index, isRead }) => ({ index, isRead: isRead && !unreadViews.has(view) })),
    ),
  );
}

/** The buffer views that hold nothing but a plain copy of what Draco has compressed. */
function dracoFallbackViews(json: JsonObject): Set<unknown> {
  if (!usesExtension(json, DRACO_EXTENSION)) return new Set();
  const primitives = objectsIn(json.meshes).flatMap((mesh) => objectsIn(mesh.primitives));
  const unreadAccessors = neverRead(
    primitives.flatMap((primitive) => {
      const draco = extensionOf(primitive, DRACO_EXTENSION);
      const attributes = Object.entries(Object(primitive.attributes) as JsonObject);
      return [
        { index: primitive.indices, isRead: !draco },
        ...attributes.map(([name, index]) => ({ index, isRead: !(name in Object(draco?.attributes)) })),
      ];
    }),
  );
  return neverRead(
    objectsIn(json.accessors).map(({ bufferView }, at) => ({ index: bufferView, isRead: !unreadAccessors.has(at) })),
  );
}
