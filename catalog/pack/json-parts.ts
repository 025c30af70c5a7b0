import { isJsonObject, type JsonObject } from "../../lib/common/json.js";

/** Short enough to be parsed in about a millisecond. */
const PART_LENGTH = 64 * 1024;

export interface JsonPart {
  path: (string | number)[];
  text: string;
}

/** Writes a document as JSON, with the items of its long lists moved to later parts that can be parsed one by one. */
export function toJsonParts(document: JsonObject): JsonPart[] {
  const partsByList: JsonPart[][] = [];
  const path: (string | number)[] = [];

  function writeAt(step: string | number, value: unknown): string {
    path.push(step);
    const text = write(value);
    path.pop();
    return text;
  }

  function write(value: unknown): string {
    if (typeof value === "number") return writeNumber(value);
    if (isJsonObject(value)) {
      const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${writeAt(key, member)}`);
      return `{${members.join()}}`;
    }
    if (!Array.isArray(value)) return JSON.stringify(value);
    const lists = splitList(value.map((item, index) => writeAt(index, item)));
    if (lists.length === 1) return lists[0]!;
    partsByList.push(lists.map((text) => ({ path: [...path], text })));
    return "[]";
  }

  const text = write(document);
  // Inner lists were finished first, but can only be filled once the lists around them are.
  return [{ path: [], text }, ...partsByList.reverse().flat()];
}

function splitList(items: readonly string[]): string[] {
  const lists: string[] = [];
  let start = 0;
  let length = 0;
  items.forEach((item, index) => {
    if (length >= PART_LENGTH) {
      lists.push(`[${items.slice(start, index).join()}]`);
      start = index;
      length = 0;
    }
    length += item.length + 1;
  });
  return [...lists, `[${items.slice(start).join()}]`];
}

/** JSON.stringify loses the sign of zero, and turns a number too large for a double into null. */
function writeNumber(value: number): string {
  if (Object.is(value, -0)) return "-0";
  return String(value).replace("Infinity", "1e999");
}
