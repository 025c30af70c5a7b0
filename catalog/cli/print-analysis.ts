import { titleOf, type Analysis } from "../analyze/analyze.js";
import { sumOf } from "../collections.js";
import { countOf, formatBytes } from "../units.js";
import type { Column, Terminal } from "./terminal.js";

const size = (title: string): Column => ({ title, alignRight: true });

export function printAnalysis(analysis: Analysis, terminal: Terminal): void {
  const { items, costs, shared, duplicates, extras, unused, remote, sourceBytes, storedBytes } = analysis;
  const section = (columns: Column[], rows: string[][]) => {
    if (rows.length === 0) return;
    terminal.printTable(columns, rows);
    terminal.print();
  };
  section(
    [{ title: "Scene or entry" }, size("Files"), size("Source"), size("Built"), size("Own"), size("Shared")],
    items.map((item) => [
      item.name,
      String(item.files.length),
      ...[item.sourceBytes, item.storedBytes, item.storedBytes - item.sharedBytes, item.sharedBytes].map(formatBytes),
    ]),
  );
  section(
    [{ title: "For a player" }, size("Download"), size("Textures on the GPU")],
    costs.map((cost) => [titleOf(cost), formatBytes(cost.downloadBytes), formatBytes(cost.gpuBytes)]),
  );
  section(
    [{ title: "Shared file" }, size("Built"), { title: "Used by" }],
    shared.map(({ path, bytes, users }) => [path, formatBytes(bytes), users.join(", ")]),
  );
  section(
    [{ title: "Duplicate file" }, size("Each"), { title: "Same as" }],
    duplicates.map(({ paths, bytes }) => [paths[0]!, formatBytes(bytes), paths.slice(1).join(", ")]),
  );
  section(
    [{ title: "Also stored" }, size("Files"), size("Built")],
    extras.map(({ kind, files, bytes }) => [kind, String(files), formatBytes(bytes)]),
  );
  section(
    [{ title: "Unused file" }, size("Size")],
    unused.map(({ path, bytes }) => [path, formatBytes(bytes)]),
  );
  section(
    [{ title: "Remote, not measured" }],
    remote.map((url) => [url]),
  );
  const unusedBytes = formatBytes(sumOf(unused, (file) => file.bytes));
  terminal.print(
    `${formatBytes(sourceBytes)} of sources, ${formatBytes(storedBytes)} built. ${countOf(shared.length, "shared file")}, ` +
      `${countOf(duplicates.length, "set")} of duplicates, ${countOf(unused.length, "unused file")} (${unusedBytes}).`,
  );
}
