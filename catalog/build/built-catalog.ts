import { CATALOG_VERSION, type CatalogFile, type CatalogFileForm } from "../../lib/catalog/catalog-format.js";
import { fileKeyOf } from "../../lib/catalog/paths.js";
import { compareText } from "../collections.js";
import type { TidyCatalog } from "../source/catalog-document.js";
import type { ContentFile } from "../source/content-file.js";
import type { ContentGraph } from "../source/content-graph.js";
import { recordedRoots } from "../source/roots.js";
import type { BuildPlan } from "./plan.js";
import type { StoredFile } from "./stored-file.js";

/** What a file's record says of the other files and the code that go with it. */
function needsOf(file: ContentFile, graph: ContentGraph): Partial<CatalogFile> {
  const dependencies = [...file.dependencies].sort(compareText);
  // They stay among the dependencies, so that a game on version 0.1.0 still downloads them for offline play.
  const fallbacks = dependencies.filter((each) => file.fallbacks.has(each));
  const originals = dependencies.filter(
    (each) => graph.files.get(each)!.copies.size > 0 && !file.replaceable.has(each),
  );
  const copies = [...file.copies].sort(([first], [second]) => compareText(first, second));
  const decoders = [...file.decoders.keys()].sort(compareText);
  const { modules = [] } = file;
  return {
    ...(dependencies.length > 0 && { dependencies }),
    ...(fallbacks.length > 0 && { fallbacks }),
    ...(originals.length > 0 && { originals }),
    ...(copies.length > 0 && { copies: Object.fromEntries(copies) }),
    ...(decoders.length > 0 && { decoders }),
    ...(modules.length > 0 && { modules }),
  };
}

/** The built catalog: plain JSON with one item a line, so that two builds compare well. */
export function writeBuiltCatalog(catalog: TidyCatalog, graph: ContentGraph, plan: BuildPlan): string {
  const roots = recordedRoots(graph.document);
  const records = new Map<string, CatalogFile>();
  const names = new Map(plan.files.map(({ hash, name }) => [hash, name]));
  const placeOf = ({ hash, size }: StoredFile) => ({ url: names.get(hash)!, hash, size });
  for (const [key, stored] of plan.storedAs) {
    const file = graph.files.get(key);
    const forms = Object.entries(plan.forms.get(key) ?? {}).map(([name, form]): [string, CatalogFileForm] => [
      name,
      { ...placeOf(form), ...form.facts },
    ]);
    records.set(key, {
      ...placeOf(stored),
      ...(file && needsOf(file, graph)),
      ...(roots.has(key) && { root: roots.get(key) }),
      ...(forms.length > 0 && { forms: Object.fromEntries(forms) }),
    });
  }
  for (const key of plan.storedAs.keys()) {
    for (const [alias, target] of graph.files.get(key)?.aliases ?? []) {
      const stored = plan.storedAs.get(target);
      if (stored && !records.has(alias)) records.set(alias, placeOf(stored));
    }
  }
  const files = [...records].map(([key, record]) => `${JSON.stringify(key)}:${JSON.stringify(record)}`);
  const entries = catalog.entries.map((entry) =>
    roots.has(fileKeyOf(entry.path)) ? { ...entry, root: undefined } : entry,
  );
  const lines = (items: readonly string[]) => (items.length > 0 ? `\n${items.join(",\n")}\n` : "");
  const list = (items: readonly unknown[]) => `[${lines(items.map((item) => JSON.stringify(item)))}]`;
  const members = [
    `"version":${CATALOG_VERSION}`,
    `"buildScenes":${list(catalog.buildScenes)}`,
    `"entries":${list(entries)}`,
    `"files":{${lines(files)}}`,
  ];
  return `{${lines(members)}}\n`;
}
