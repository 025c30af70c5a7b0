import { parseTree, printParseErrorCode, visit, type Node, type ParseErrorCode } from "jsonc-parser";
import { AddressablesError } from "../common/errors.js";
import { explainBadJson, type JsonObject } from "../common/json.js";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.js";
import { decodeCatalog } from "./decode-catalog.js";
import { quote } from "./names.js";

const PARSE_OPTIONS = { allowTrailingComma: true };

/** A fault in how a catalog is written down. Lines and columns count from 1. */
export interface TextFault {
  /** After a fault of syntax, the value is only a guess. */
  readonly kind: "syntax" | "repeatedKey";
  readonly offset: number;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  readonly suggestion: string;
}

export interface CatalogText {
  /** Without its byte-order mark. Offsets count in this. */
  readonly text: string;
  readonly value: unknown;
  readonly faults: readonly TextFault[];
  /** Where each value is written. Made when first read. */
  readonly tree: Node | undefined;
}

/** Text pasted from a web page has no-break spaces between its tokens. Offsets stay as they are. */
function withPlainSpaces(text: string): string {
  if (!/[^\S \t\r\n]/.test(text)) return text;
  const stringOrCommentOrSpace = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|([^\S \t\r\n])/g;
  return text.replace(stringOrCommentOrSpace, (found, space) => (space ? " " : found));
}

function explainSyntax(code: ParseErrorCode, text: string, offset: number): [message: string, suggestion: string] {
  const name = printParseErrorCode(code);
  const rest = text.slice(offset);
  if (rest === "" || (!rest.includes("}") && text.trimStart().startsWith("{") && name !== "EndOfFileExpected")) {
    return ["The JSON is cut off: it ends early.", "Complete it, or upload it again."];
  }
  if (name === "InvalidEscapeCharacter" || name === "InvalidUnicode") {
    return ["A single backslash starts an escape in JSON.", 'Write "/" or "\\\\" in its place.'];
  }
  const words = name.replace(/\B[A-Z]/g, " $&").toLowerCase();
  const isQuote = /['‘’“”]/.test(text.charAt(offset));
  return [`This is not valid JSON: ${words}.`, isQuote ? 'Use straight double quotes (").' : "Correct the syntax."];
}

/** Parses JSON with comments and trailing commas. `onFault` may throw to stop at the first fault. */
function parseValue(text: string, onFault: (fault: TextFault) => void): unknown {
  const root: unknown[] = [];
  const open: (JsonObject | unknown[])[] = [root];
  let key = "";
  const add = (value: unknown) => {
    const parent = open.at(-1) ?? root;
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: JsonObject | unknown[]) => {
    add(container);
    open.push(container);
  };
  const visitor: Parameters<typeof visit>[1] = {
    // Without a prototype, "__proto__" is a key like any other.
    onObjectBegin: () => begin(Object.create(null) as JsonObject),
    onArrayBegin: () => begin([]),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onLiteralValue: add,
    onObjectProperty: (name, offset, _length, line, column) => {
      key = name;
      if (!Object.hasOwn(open.at(-1) ?? root, name)) return;
      const message = `The key ${quote(name)} is repeated in one object.`;
      onFault({ kind: "repeatedKey", offset, line: line + 1, column: column + 1, message, suggestion: "Keep one." });
    },
    onError: (code, offset, _length, line, column) => {
      const [message, suggestion] = explainSyntax(code, text, offset);
      onFault({ kind: "syntax", offset, line: line + 1, column: column + 1, message, suggestion });
    },
  };
  visit(withPlainSpaces(text), visitor, PARSE_OPTIONS);
  return root[0];
}

/** An empty file, a web page or a Git LFS pointer has no line worth pointing at. */
function assertLooksLikeJson(text: string, url: string): void {
  if (!/^\s*(?:$|<|version https:)/.test(text)) return;
  throw new AddressablesError("INVALID_CATALOG", `${url} ${explainBadJson(text, "")}`, { url });
}

/** Reads a catalog file and lists the faults of its text. Throws when it is no JSON text at all, or past a limit. */
export function readCatalogText(bytes: Uint8Array, url: string, limits: Limits = DEFAULT_LIMITS): CatalogText {
  const text = decodeCatalog(bytes, url, limits);
  assertLooksLikeJson(text, url);
  const faults: TextFault[] = [];
  const value = parseValue(text, (fault) => faults.push(fault));
  let tree: Node | undefined;
  return {
    text,
    value,
    faults,
    get tree() {
      return (tree ??= parseTree(withPlainSpaces(text), [], PARSE_OPTIONS));
    },
  };
}

/** The value of a decoded catalog. Throws `INVALID_CATALOG` at the first fault of its text. */
export function parseCatalogText(text: string, url: string): unknown {
  assertLooksLikeJson(text, url);
  return parseValue(text, ({ line, column, message, suggestion }) => {
    throw new AddressablesError("INVALID_CATALOG", `${url}, line ${line}, column ${column}: ${message} ${suggestion}`, {
      url,
    });
  });
}
