import { createScanner, findNodeAtLocation, type Node } from "jsonc-parser";
import type { CatalogEntry } from "../../lib/catalog/catalog-format.js";
import type { JsonPath } from "../../lib/catalog/validate.js";
import { detectEncoding } from "../../lib/common/text.js";

interface Edit {
  offset: number;
  length: number;
  text: string;
}

const endOf = (node: Node) => node.offset + node.length;

function writeEntry(entry: CatalogEntry): string {
  const members = Object.entries(entry).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  return `{ ${members.join(", ")} }`;
}

/**
 * Changes a catalog's text in place, so that its comments, order and layout stay. All edits refer to one parse:
 * jsonc-parser's own `modify` parses anew for each, and reformats the lines around it.
 */
export class CatalogEditor {
  private readonly edits: Edit[] = [];
  private readonly newline: string;
  private readonly indent: string;

  constructor(
    private readonly text: string,
    private readonly tree: Node,
  ) {
    this.newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
    this.indent = this.indentBefore(tree.children?.[0]) || "  ";
  }

  replace(at: JsonPath, value: string): void {
    const { offset, length } = this.find(at);
    this.edits.push({ offset, length, text: JSON.stringify(value) });
  }

  addToEntry(entryIndex: number, key: "guid" | "root", value: string): void {
    const member = `"${key}": ${JSON.stringify(value)}`;
    const path = this.find(["entries", entryIndex, "path"]);
    const indent = this.indentBefore(path.parent);
    // It goes before the path, so that a comment after the path stays with it.
    if (indent === undefined) this.insert(endOf(path), `, ${member}`);
    else this.insert(path.parent!.offset, `${member},${this.newline}${indent}`);
  }

  addEntries(entries: readonly CatalogEntry[]): void {
    if (entries.length === 0) return;
    const { newline, indent } = this;
    const lines = entries.map(writeEntry);
    const list = findNodeAtLocation(this.tree, ["entries"]);
    if (list) return this.append(list, lines, this.indentBefore(list.children?.at(-1)) ?? indent + indent, indent);
    const items = lines.map((line) => newline + indent + indent + line).join(",");
    this.append(this.tree, [`"entries": [${items}${newline}${indent}]`], indent, "");
  }

  toString(): string {
    const pieces: string[] = [];
    let copied = 0;
    for (const { offset, length, text } of this.edits.toSorted((first, second) => first.offset - second.offset)) {
      pieces.push(this.text.slice(copied, offset), text);
      copied = offset + length;
    }
    return pieces.join("") + this.text.slice(copied);
  }

  /** Adds lines at the end of a list or an object, after any comments there. */
  private append(container: Node, lines: readonly string[], indent: string, closingIndent: string): void {
    const last = container.children?.at(-1);
    const hasTrailingComma = last !== undefined && this.isFollowedByComma(last);
    if (last && !hasTrailingComma) this.insert(endOf(last), ",");
    const closing = endOf(container) - 1;
    const contentEnd = this.text.slice(0, closing).trimEnd().length;
    const items = lines.map((line) => this.newline + indent + line).join(",") + (hasTrailingComma ? "," : "");
    this.edits.push({ offset: contentEnd, length: closing - contentEnd, text: items + this.newline + closingIndent });
  }

  private isFollowedByComma(node: Node): boolean {
    const scanner = createScanner(this.text.slice(endOf(node)).replace(/[^\S\r\n]/g, " "), true);
    scanner.scan();
    return this.text[endOf(node) + scanner.getTokenOffset()] === ",";
  }

  /** Nothing unless the node starts its line. */
  private indentBefore(node: Node | undefined): string | undefined {
    if (!node) return undefined;
    let start = node.offset;
    while (this.text[start - 1] === " " || this.text[start - 1] === "\t") start--;
    return /[\r\n]/.test(this.text.charAt(start - 1)) ? this.text.slice(start, node.offset) : undefined;
  }

  private insert(offset: number, text: string): void {
    this.edits.push({ offset, length: 0, text });
  }

  private find(at: JsonPath): Node {
    return findNodeAtLocation(this.tree, [...at])!;
  }
}

/** The text in the encoding of the file that it replaces, with a byte-order mark if that had one. */
export function encodeLike(original: Uint8Array, text: string): Buffer {
  const encoding = detectEncoding(original);
  const isMarked = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4)).startsWith("\ufeff");
  const bytes = Buffer.from((isMarked ? "\ufeff" : "") + text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}
