import { AddressablesError, messageOf, type AddressablesErrorCode } from "./errors.js";

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** Scans the text, because parsing deep nesting first would take the memory that the limit is there to save. */
export function nestsDeeperThan(text: string, maxDepth: number): boolean {
  const token = /["[\]{}]/g;
  const stringToken = /["\\]/g;
  let depth = 0;
  while (token.test(text)) {
    const found = text[token.lastIndex - 1];
    if (found === '"') {
      stringToken.lastIndex = token.lastIndex;
      while (stringToken.test(text) && text[stringToken.lastIndex - 1] === "\\") stringToken.lastIndex++;
      if (stringToken.lastIndex === 0) return false;
      token.lastIndex = stringToken.lastIndex;
    } else if (found === "]" || found === "}") depth--;
    else if (++depth > maxDepth) return true;
  }
  return false;
}

export function assertJsonDepth(text: string, maxDepth: number, url: string | undefined): void {
  if (!nestsDeeperThan(text, maxDepth)) return;
  const message = `${url ?? "The JSON"} nests deeper than ${maxDepth} levels. If that is intended, raise limits.maxJsonDepth.`;
  throw new AddressablesError("LIMIT_EXCEEDED", message, { url });
}

/** Says why a text is not JSON, in terms of what usually causes that. */
export function explainBadJson(text: string, syntaxError: unknown): string {
  const content = text.trim();
  if (content === "") return "is empty. Export or upload it again.";
  if (content.startsWith("<")) {
    return "is an HTML page, not JSON. Check the path: many servers answer a missing file with their index page.";
  }
  if (content.startsWith("version https://git-lfs")) return "is a Git LFS pointer. Run `git lfs pull`.";
  const detail = messageOf(syntaxError);
  const stoppedAt = Number(/position (\d+)/.exec(detail)?.[1]);
  const cutOff =
    /^[[{]/.test(content) && (!/[\]}]$/.test(content) || stoppedAt >= content.length || /end of/i.test(detail));
  return cutOff ? `is cut off: its JSON ends early (${detail}). Upload it again.` : `is not valid JSON (${detail}).`;
}

export function parseJson(text: string, url: string, code: AddressablesErrorCode, maxDepth: number): unknown {
  assertJsonDepth(text, maxDepth, url);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new AddressablesError(code, `${url} ${explainBadJson(text, cause)}`, { url, cause });
  }
}
