import type { VideoTexture } from "@babylonjs/core/Materials/Textures/videoTexture.js";
import { abortable, throwIfAborted } from "../../../common/abort.js";
import { importWithAsync } from "../../import-with.js";
import type { ContentLoad } from "../../content-load.js";
import type { Cue, SceneContent } from "../../../content/scene-content.js";
import { blobOf } from "../../textures/image-files.js";
import { stopBlocking } from "../../textures/url-texture.js";
import type { Parsed } from "../document.js";
import type { FileUse } from "../file-references.js";

/**
 * Downloads a video texture's file and points the document at it, paused. The function that it returns finds the
 * built texture, and waits for its first picture.
 */
export async function prepareVideoAsync({ owner, references }: FileUse, load: ContentLoad) {
  const file = await load.readOptional(references[0]!);
  if (!file || load.isHeadless) {
    // Babylon makes nothing of a texture that has no name.
    for (const key of Object.keys(owner)) delete owner[key];
    return () => Promise.resolve();
  }
  await importWithAsync(
    () => import("@babylonjs/core/Materials/Textures/videoTexture.js"),
    () => import("@babylonjs/core/Engines/Extensions/engine.dynamicTexture.js"),
    () => import("@babylonjs/core/Engines/Extensions/engine.videoTexture.js"),
  );
  throwIfAborted(load.signal);
  const settings = (owner.settings ?? {}) as Parsed;
  const src = URL.createObjectURL(blobOf(file));
  const revoke = revokerOf(src);
  load.signal.addEventListener("abort", revoke);
  Object.assign(owner, { src, customType: undefined, settings: { ...settings, autoPlay: false } });

  return async (content: SceneContent) => {
    const texture = content.container.textures.find(
      (each) => "video" in each && (each as VideoTexture).video.src === src,
    );
    if (!texture) return revoke();
    const { video } = texture as VideoTexture;
    texture.onDisposeObservable.addOnce(revoke);
    if (settings.autoPlay !== false) content.cues.push(playCue(video));
    const hasPicture = new Promise<boolean>((resolve) => {
      if (video.error || video.readyState >= video.HAVE_CURRENT_DATA) resolve(!video.error);
      video.addEventListener("canplay", () => resolve(true), { once: true });
      video.addEventListener("error", () => resolve(false), { once: true });
    });
    stopBlocking(texture);
    // A hidden tab may load no media until it is shown.
    if (!document.hidden && !(await abortable(hasPicture, load.signal)))
      load.warn(`the video ${file.url} cannot be decoded.`);
  };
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

const playCue = (video: HTMLVideoElement): Cue => ({ start: () => void playAsync(video), stop: () => video.pause() });
