import path from "node:path";
import { AddressablesError } from "../lib/common/errors.js";

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Something to tell the author about a catalog or its content. */
export interface Diagnostic extends Place {
  /** Only an error stops a build. */
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  /** What to do about it. */
  readonly suggestion: string;
}

/** The rejection of a build whose catalog or content has errors. Its code is `INVALID_CATALOG`. */
export class BuildError extends AddressablesError {
  /** @param diagnostics Every finding, with the warnings and notes. */
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(isError).map(formatDiagnostic);
    super("INVALID_CATALOG", ["The catalog has errors:", ...errors].join("\n"));
  }
}

/** Two lines: `file:line:column: severity: message`, which editors and terminals turn into a link, then the suggestion. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message, suggestion } = diagnostic;
  return `${formatPlace(diagnostic)}: ${severity}: ${printable(message)}\n  ${printable(suggestion)}`;
}

/** @internal */
export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

/** @internal */
export function formatPlace({ file, line, column }: Place): string {
  return `${displayPath(file)}:${line}:${column}`;
}

/** @internal Relative to the working folder, where that is shorter. */
export function displayPath(file: string): string {
  const relative = path.relative(process.cwd(), file) || ".";
  return printable(relative.length < file.length ? relative : file);
}

/** @internal Spells out the characters with which a name could move the cursor or recolour a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}
