import type { StoredFile } from "../catalog/catalog-index.js";
import { isAbortError, onAbort } from "../common/abort.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import { BACKGROUND_PRIORITY, LivePriority } from "../common/live-priority.js";
import { type SceneContent, whenDisposed } from "../content/lifecycle/scene-content.js";
import type { Delivery } from "../delivery/delivery.js";
import { inflateAsync } from "../delivery/inflate.js";
import type { SourceFile } from "../formats/content-source.js";
import type { ShownPreview } from "../formats/textures/shown-previews.js";

/** In the background, but ahead of levels that the player has not reached. */
const PRIORITY = BACKGROUND_PRIORITY / 2;

export const importShownPreviewsAsync = () => importAsync(() => import("../formats/textures/shown-previews.js"));

export interface StreamOptions {
  readonly delivery: Delivery;
  /** Aborted when the `Addressables` is disposed. */
  readonly signal: AbortSignal;
  readonly onWarning: (warning: AddressablesError) => void;
}

/**
 * Downloads the full textures of a content that was built with previews, and puts them in their places. Never rejects.
 * @param previewed The full files, by the URL that warnings name.
 */
export async function streamTexturesAsync(
  previewed: ReadonlyMap<string, StoredFile>,
  content: SceneContent,
  { delivery, signal, onWarning }: StreamOptions,
): Promise<void> {
  const warn = (url: string, cause: unknown) => {
    if (isAbortError(cause) || signal.aborted || content.host.isDisposed) return;
    const { code = "INVALID_SCENE", status } = cause instanceof AddressablesError ? cause : {};
    onWarning(new AddressablesError(code, `${url} keeps its preview. ${messageOf(cause)}`, { url, status, cause }));
  };
  const downloads = [...previewed].map(([url, file]) => {
    const share = delivery.request(file, new LivePriority(PRIORITY));
    const reading = share.result.then(async (stored): Promise<SourceFile> => {
      if (!content.isDisposed) whenDisposed(content, delivery.held.hold(file.id, stored));
      const bytes = await inflateAsync(file, stored, delivery.settings.limits);
      return { url, id: file.id, bytes, format: file.record?.format };
    });
    return { id: file.id, release: share.release, full: reading.catch((error) => void warn(url, error)) };
  });

  let shown: ShownPreview[] = [];
  const releaseAll = () => downloads.forEach(({ release }) => release());
  // A texture can outlive its scene, on a node that was kept.
  const releaseUnseen = () => {
    const wanted = new Set(shown.flatMap((preview) => (preview.isInUse ? preview.fileIds : [])));
    for (const { id, release } of downloads) if (!wanted.has(id)) release();
  };
  const stopListening = onAbort(signal, releaseAll);
  let observer;
  try {
    const { findShownPreviews } = await importShownPreviewsAsync();
    const byId = new Map(downloads.map(({ id, full }) => [id, full]));
    shown = findShownPreviews(content.host, [...byId.keys()]);
    if (content.isDisposed) releaseUnseen();
    else observer = content.onDisposeObservable.add(releaseUnseen);
    const replacing = shown.map(async (preview) => {
      const files = await Promise.all(preview.fileIds.map(async (id) => byId.get(id)));
      if (files.every((file) => !!file)) await preview.replaceAsync(files).catch((error) => warn(files[0]!.url, error));
    });
    await Promise.all([...replacing, ...byId.values()]);
  } catch (error) {
    for (const url of previewed.keys()) warn(url, error);
  } finally {
    observer?.remove(true);
    stopListening();
    releaseAll();
  }
}
