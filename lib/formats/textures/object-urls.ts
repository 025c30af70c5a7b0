import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { blobOf } from "../../common/blobs.js";
import type { SourceFile } from "../content-source.js";

interface ObjectUrl {
  readonly url: string;
  users: number;
  /** For a preview: the id of the file that has replaced it, whose URL its users now need. */
  replacedBy?: string;
}

const byId = new Map<string, ObjectUrl>();

function acquire({ id, bytes }: SourceFile): string {
  const entry = byId.get(id) ?? { url: URL.createObjectURL(blobOf(bytes)), users: 0 };
  byId.set(id, entry);
  entry.users++;
  return entry.url;
}

function release(id: string): void {
  const entry = byId.get(id)!;
  if (--entry.users > 0) return;
  byId.delete(id);
  URL.revokeObjectURL(entry.url);
  if (entry.replacedBy) release(entry.replacedBy);
}

/** One URL for each content, so that Babylon shares the GPU texture. It lasts, for a lost context, as its users do. */
export function objectUrlFor(file: SourceFile, user: BaseTexture): string {
  user.onDisposeObservable.addOnce(release.bind(null, file.id));
  return acquire(file);
}

export const objectUrlOf = (id: string): string | undefined => byId.get(id)?.url;

/** The URL of a full file, which lasts as long as its preview's. Gives nothing if that has ended. */
export function objectUrlAfterPreview(full: SourceFile, previewId: string): string | undefined {
  const preview = byId.get(previewId);
  if (preview && !preview.replacedBy) acquire(full);
  if (preview) preview.replacedBy = full.id;
  return preview && objectUrlOf(full.id);
}
