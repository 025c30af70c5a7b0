import type { VideoTexture } from "@babylonjs/core/Materials/Textures/videoTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { throwIfAborted } from "../../../common/abort.js";
import { blobOf } from "../../../common/blobs.js";
import { importWithAsync } from "../../../common/import-async.js";
import { whenSeen } from "../../../content/host/unseen-hosts.js";
import type { SceneContent } from "../../../content/lifecycle/scene-content.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import type { ContentLoad } from "../../content-load.js";
import { formatOf } from "../../format-kinds.js";
import { stopBlocking } from "../../textures/url-texture.js";
import type { Parsed } from "../document.js";
import type { FileUse } from "../file-references.js";
import type { Feature } from "./feature.js";
import { showFirstPictureAsync } from "./video-picture.js";

export const videos: Feature = (build) => {
  const { content, load } = build;
  const uses = build.usesOf("video");
  if (uses.length === 0) return undefined;
  const preparing = load.alongside(Promise.all(uses.map((use) => prepareVideoAsync(use, load))));
  return {
    beforeMaterials: () => preparing,
    afterNodes: async () => Promise.all((await preparing).map((finish) => finish(content))),
  };
};

/**
 * Downloads a video texture's file and points the document at it, paused. The function that it returns finds the
 * built texture, and waits for its first picture.
 */
async function prepareVideoAsync({ owner, references }: FileUse, load: ContentLoad) {
  // Babylon makes a video texture by its `isVideo`. No import registers the class under its name.
  owner.customType = undefined;
  const canPlay = !load.isHeadless && typeof document !== "undefined";
  if (!canPlay && !load.isHeadless) load.warnOfMissing("its video textures are left out: a worker cannot play them.");
  const importing = canPlay ? importVideoModulesAsync(load.host) : undefined;
  const [file] = await Promise.all([load.readOptional(references[0]!), importing]);
  if (!file || !canPlay) {
    // Babylon makes nothing of a texture that has no name.
    for (const key of Object.keys(owner)) delete owner[key];
    return () => Promise.resolve();
  }
  throwIfAborted(load.signal);
  const settings = (owner.settings ?? {}) as Parsed;
  const src = URL.createObjectURL(blobOf(file.bytes).slice(0, undefined, videoTypeOf(references[0]!)));
  const revoke = revokerOf(src);
  load.signal.addEventListener("abort", revoke);
  Object.assign(owner, { src, settings: { ...settings, autoPlay: false } });

  return async (content: SceneContent) => {
    const texture = content.container.textures.find(
      (each): each is VideoTexture => "video" in each && (each as VideoTexture).video.src === src,
    );
    if (!texture) return revoke();
    const { video } = texture;
    texture.onDisposeObservable.addOnce(revoke);
    if (settings.autoPlay !== false) content.addPart(videoPart(video, load.host));
    stopBlocking(texture);
    await showFirstPictureAsync(texture, load.signal);
    if (video.error) load.warn(`the video ${file.url} cannot be decoded.`);
  };
}

const VIDEO_TYPES = new Map([
  ["m4v", "mp4"],
  ["mov", "quicktime"],
  ["ogv", "ogg"],
]);

/** Safari plays no blob that lacks a type. */
function videoTypeOf(reference: string): string {
  const format = formatOf(reference) || "mp4";
  return `video/${VIDEO_TYPES.get(format) ?? format}`;
}

function importVideoModulesAsync(host: Scene) {
  const engineParts = host.getEngine().isWebGPU
    ? [
        () => import("@babylonjs/core/Engines/WebGPU/Extensions/engine.dynamicTexture.js"),
        () => import("@babylonjs/core/Engines/WebGPU/Extensions/engine.videoTexture.js"),
      ]
    : [
        () => import("@babylonjs/core/Engines/Extensions/engine.dynamicTexture.js"),
        () => import("@babylonjs/core/Engines/Extensions/engine.videoTexture.js"),
      ];
  return importWithAsync(() => import("@babylonjs/core/Materials/Textures/videoTexture.js"), ...engineParts);
}

const revokerOf = (url: string) => () => URL.revokeObjectURL(url);

async function playAsync(video: HTMLVideoElement): Promise<void> {
  try {
    await video.play();
  } catch (error) {
    // Until the player has clicked, browsers play only what is muted. Any other refusal is a pause or a warned-of file.
    if ((error as Error).name !== "NotAllowedError" || video.muted) return;
    video.muted = true;
    await playAsync(video);
  }
}

/** A prefab's instances share its video, which plays while there is one of them. */
function videoPart(video: HTMLVideoElement, host: Scene): ScenePart {
  let cancelPlay: (() => void) | undefined;
  let viewers = 0;
  const part: ScenePart = {
    start() {
      if (viewers++ === 0) cancelPlay = whenSeen(host, () => void playAsync(video));
    },
    stop() {
      if (--viewers > 0) return;
      cancelPlay?.();
      video.pause();
    },
    copyFor: () => part,
  };
  return part;
}
