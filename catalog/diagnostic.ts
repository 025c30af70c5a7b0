import path from "node:path";
import { AddressablesError } from "../lib/common/errors.js";

/** A position in a file. */
export interface Place {
  /** The file's absolute path. */
  readonly file: string;
  /** The line, counted from 1. */
  readonly line: number;
  /** The column, counted from 1. */
  readonly column: number;
}

/** An error, warning or note about a catalog or its content, with its position. */
export interface Diagnostic extends Place {
  /** How serious it is. Only an `"error"` stops a build. */
  readonly severity: "error" | "warning" | "note";
  /** What is wrong, or worth knowing. */
  readonly message: string;
  /** What to do about it. */
  readonly suggestion: string;
}

/**
 * The error that a build rejects with when the catalog or its content has errors. Its `code` is `INVALID_CATALOG`, and
 * its `message` lists the errors.
 */
export class BuildError extends AddressablesError {
  /** Everything that the build found: errors, warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];

  /** Creates an error whose message lists the errors among `diagnostics`. */
  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(isError).map(formatDiagnostic);
    super("INVALID_CATALOG", ["The catalog has errors:", ...errors].join("\n"));
    this.diagnostics = diagnostics;
  }
}

/**
 * Formats a diagnostic as two lines. The first is `file:line:column: severity: message`, which editors and terminals
 * turn into a link. The second is the suggestion.
 */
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
