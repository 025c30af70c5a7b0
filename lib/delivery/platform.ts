import { AddressablesError } from "../common/errors.js";

/** One letter is a Windows drive. */
const HAS_SCHEME = /^[a-z][a-z\d+.-]+:/i;

/** Node's modules are reached through this, so that bundlers see no import of them. */
const nodeProcess = () => (typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined);

/** The URL of the page or worker, if this is one. Nothing resolves against the likes of about:blank. */
export function pageUrl(): string | undefined {
  const url = globalThis.document?.baseURI ?? globalThis.location?.href;
  return /^[^:]+:\/\//.test(url) ? url : undefined;
}

/** Resolves what the application gave against the page or, in Node, against the working directory. */
export function toAbsoluteUrl(given: string | URL): string {
  const text = String(given);
  const page = pageUrl();
  const nodeUrl = !page && !HAS_SCHEME.test(text) && nodeProcess()?.getBuiltinModule("node:url");
  try {
    return (nodeUrl ? nodeUrl.pathToFileURL(text) : new URL(text, page)).href;
  } catch (cause) {
    throw new AddressablesError("INVALID_ARGUMENT", `"${text}" is not a valid URL.`, { cause });
  }
}

/** Answers a file: URL from disk, which Node's `fetch` does not. Gives undefined for other URLs and in browsers. */
export async function readLocalFile(url: string): Promise<Response | undefined> {
  const fs = url.startsWith("file:") && nodeProcess()?.getBuiltinModule("node:fs");
  if (!fs) return undefined;
  const stats = await fs.promises.stat(new URL(url)).catch(() => undefined);
  if (!stats?.isFile()) return new Response(null, { status: 404 });
  return new Response(await fs.openAsBlob(new URL(url)), { headers: { "content-length": `${stats.size}` } });
}
