import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { delay } from "../../common/abort.js";
import { Patience } from "../../common/patience.js";
import { nextTask } from "../../common/time-slicer.js";
import { isHeadless } from "../../content/babylon/host.js";

/** Some of Babylon's decoders report a damaged file to nobody. */
const PATIENCE_MS = 30_000;
const RECHECK_MS = 50;

/** Whether a texture that is loading ends up with its own pixels. */
export async function whenDecodedAsync(texture: BaseTexture, signal?: AbortSignal): Promise<boolean> {
  const patience = new Patience(PATIENCE_MS);
  let wake = () => {};
  const uploading = texture.getInternalTexture();
  let failed = false;
  const observers = [
    uploading?.onLoadedObservable.add(() => wake()),
    uploading?.onErrorObservable.add(() => ((failed = true), wake())),
  ];
  try {
    // A failed image shows the fallback and is then ready, so the error is asked first.
    while (!failed && !texture.loadingError && texture.getScene() && !patience.hasRunOut()) {
      if (texture.isReady()) {
        // Otherwise the driver may leave the upload and its mipmaps until the first frame.
        if (!isHeadless(texture.getScene()!)) texture.getScene()!.getEngine().flushFramebuffer();
        return true;
      }
      const timer = new AbortController();
      const woken = new Promise<void>((resolve) => (wake = resolve));
      await Promise.race([woken, delay(RECHECK_MS, timer.signal).then(nextTask, () => {})]);
      timer.abort();
      if (signal?.aborted) break;
    }
    return false;
  } finally {
    for (const observer of observers) observer?.remove();
  }
}
