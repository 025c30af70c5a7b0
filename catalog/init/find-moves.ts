import { splitFileName } from "../../lib/catalog/paths.js";
import { groupBy } from "../collections.js";
import { fingerprintOf } from "./identity.js";

/** A file that the catalog names, and that is no longer there. */
export interface LostFile {
  readonly path: string;
  /** The hash that it had when last seen on this machine, and its GUIDs. Any of them may tell its content. */
  readonly clues: readonly string[];
}

/** A file that the catalog does not name. */
export interface NewFile {
  readonly path: string;
  readonly hash: string;
}

export interface Trace {
  readonly lost: LostFile;
  /** Where it went, if only one file fits it and no other lost file fits that one. */
  to?: NewFile;
  /** Whether `to` has the same content, and not merely the same name. */
  isCertain?: boolean;
  /** Otherwise, the files that it may have become. */
  candidates: NewFile[];
}

function nameOf(path: string): string {
  const { name, extension } = splitFileName(path);
  return `${name.toLowerCase()}.${extension}`;
}

/** Pairs lost files with new ones, on the strongest evidence first. */
export function findMoves(lostFiles: readonly LostFile[], newFiles: readonly NewFile[]): Trace[] {
  const traces = lostFiles.map((lost): Trace => ({ lost, candidates: [] }));
  const claimed = new Set<NewFile>();
  const byContent = groupBy(newFiles, (file) => fingerprintOf(file.hash));
  const byName = groupBy(newFiles, (file) => nameOf(file.path));
  const sameContent = ({ clues }: LostFile) => clues.flatMap((clue) => byContent.get(fingerprintOf(clue)) ?? []);
  const sameName = ({ path }: LostFile) => byName.get(nameOf(path)) ?? [];
  const sameBoth = (lost: LostFile) => sameContent(lost).filter((file) => nameOf(file.path) === nameOf(lost.path));

  for (const fitting of [sameBoth, sameContent, sameName]) {
    const open = traces.filter((trace) => !trace.to);
    for (const trace of open) {
      trace.candidates = trace.candidates.filter((file) => !claimed.has(file));
      // Weaker evidence does not settle what stronger evidence left open.
      if (trace.candidates.length > 0) continue;
      trace.candidates = [...new Set(fitting(trace.lost))].filter((file) => !claimed.has(file));
    }
    const suitors = groupBy(
      open.flatMap((trace) => trace.candidates),
      (file) => file,
    );
    for (const trace of open) {
      const [only, ...others] = trace.candidates;
      if (!only || others.length > 0 || suitors.get(only)!.length > 1) continue;
      trace.to = only;
      trace.isCertain = sameContent(trace.lost).includes(only);
      trace.candidates = [];
      claimed.add(only);
    }
  }
  return traces;
}
