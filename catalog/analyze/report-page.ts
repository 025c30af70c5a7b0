import { sumOf } from "../collections.js";
import { writeGeneratedAsync } from "../disk.js";
import { countOf, formatBytes } from "../units.js";
import { titleOf, type Analysis, type Item } from "./analyze.js";
import { markup, type Markup } from "./markup.js";
import { REPORT_STYLE } from "./report-style.js";

const GENERATOR = markup`<meta name="generator" content="babylon-addressables">`;

type Segment = [kind: "main" | "own" | "shared" | "duplicate" | "unused", bytes: number];

interface Row {
  name: string;
  detail?: string;
  segments: Segment[];
}

const bytesOf = (row: Row) => sumOf(row.segments, ([, bytes]) => bytes);
const longestOf = (rows: readonly Row[]) => rows.reduce((longest, row) => Math.max(longest, bytesOf(row)), 1);

function cells(row: Row, longest: number): Markup {
  const bars = row.segments
    .filter(([, bytes]) => bytes > 0)
    .map(([kind, bytes]) => markup`<i class="${kind}" style="width:${((100 * bytes) / longest).toFixed(2)}%"></i>`);
  const detail = row.detail ? markup`<small>${row.detail}</small>` : "";
  const size = formatBytes(bytesOf(row));
  return markup`<span>${row.name}${detail}</span><span class="bar">${bars}</span><span>${size}</span>`;
}

function listRows(rows: readonly Row[], longest = longestOf(rows)): Markup[] {
  return rows.map((row) => markup`<div class="row">${cells(row, longest)}</div>\n`);
}

function section(title: string, explanation: string | Markup, rows: readonly Markup[]): Markup {
  return markup`<section><h2>${title}</h2><p>${explanation}</p>\n${rows.length > 0 ? rows : "None."}</section>\n`;
}

function itemRows(items: readonly Item[]): Markup[] {
  const charts = items.map(({ name, files }) => {
    const parts = files.map(({ path, bytes, isShared }, index): Row => {
      return { name: path, segments: [[isShared ? "shared" : index === 0 ? "main" : "own", bytes]] };
    });
    const all = parts.flatMap((part) => part.segments);
    const segments = (["main", "own", "shared"] as const).map((kind): Segment => {
      return [kind, sumOf(all, (segment) => (segment[0] === kind ? segment[1] : 0))];
    });
    return { total: { name, segments }, parts };
  });
  const longest = longestOf(charts.map((chart) => chart.total));
  return charts.map(({ total, parts }) => {
    return markup`<details><summary class="row">${cells(total, longest)}</summary>${listRows(parts, longest)}</details>\n`;
  });
}

function renderPage(analysis: Analysis): Markup {
  const { items, costs, shared, duplicates, extras, unused, remote, sourceBytes, storedBytes } = analysis;
  const costRows = (key: "downloadBytes" | "gpuBytes") =>
    listRows(costs.map((cost): Row => ({ name: titleOf(cost), segments: [["own", cost[key]]] })));
  const sharedRows = shared.map(({ path, bytes, users }): Row => {
    return { name: path, detail: `used by ${users.join(", ")}`, segments: [["shared", bytes]] };
  });
  const duplicateRows = duplicates.map(({ paths: [first, ...copies], bytes }): Row => {
    return { name: first!, detail: `same as ${copies.join(", ")}`, segments: [["duplicate", bytes * copies.length]] };
  });
  const extraRows = extras.map(({ kind, files, bytes }): Row => {
    return { name: kind, detail: countOf(files, "file"), segments: [["own", bytes]] };
  });
  const unusedRows = unused.map(({ path, bytes }): Row => ({ name: path, segments: [["unused", bytes]] }));
  const totals: [string, number][] = [
    ["Sources", sourceBytes],
    ["Built", storedBytes],
    ["Shared", sumOf(sharedRows, bytesOf)],
    ["Duplicate", sumOf(duplicateRows, bytesOf)],
    ["Unused", sumOf(unusedRows, bytesOf)],
  ];
  const legend = markup`What each consists of once built, uncompressed. Open one for its files.
<i class="key main"></i>main file<i class="key own"></i>own files<i class="key shared"></i>shared files`;
  const remoteRows = remote.map((url) => markup`<div>${url}</div>`);

  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
${GENERATOR}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Content sizes</title>
<style>${REPORT_STYLE}</style>
<h1>Content sizes</h1>
<dl>${totals.map(([title, bytes]) => markup`<div><dt>${title}</dt><dd>${formatBytes(bytes)}</dd></div>`)}</dl>
${section("Scenes and entries", legend, itemRows(items))}
${section("Downloads", "What a player downloads for each, from a host that compresses nothing.", costRows("downloadBytes"))}
${section("Textures on the GPU", "An estimate, with mipmaps.", costRows("gpuBytes"))}
${section("Shared files", "Several scenes need these. A player downloads each once.", listRows(sharedRows))}
${section("Duplicate files", "Identical sources, by the size of their extra copies. A build stores each once.", listRows(duplicateRows))}
${extras.length > 0 ? section("Also stored", "Part of the build, but of no scene above. A game that prefers a copy downloads it in place of the texture.", listRows(extraRows)) : ""}
${section("Unused files", "In the catalog's folder, but needed by nothing. A build leaves them out.", listRows(unusedRows))}
${remote.length > 0 ? section("Remote files", "Neither fetched nor measured.", remoteRows) : ""}
</html>
`;
}

/** Writes one page that needs no script, no server and no network. */
export function writeReportPageAsync(file: string, analysis: Analysis): Promise<void> {
  return writeGeneratedAsync(file, renderPage(analysis).source, (old) => old.includes(GENERATOR.source));
}
