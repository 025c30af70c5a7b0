// An ESLint rule against circles of imports. Unlike import-x/no-cycle, it counts `import type` too.
import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

/** The relative imports of a source text. Sources name each other by the .js names that they have once built. */
function importsIn(text, file) {
  const relative = ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName.startsWith("."));
  return relative.map(({ fileName, pos }) => ({
    target: path.resolve(path.dirname(file), fileName).replace(/\.js$/, ".ts"),
    position: pos,
  }));
}

const parsedFiles = new Map();

/** Parses a file again only if it has changed, as it may while an editor keeps the linter running. */
function targetsOf(file) {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAt === undefined) return [];
  if (parsedFiles.get(file)?.changedAt !== changedAt) {
    const targets = importsIn(readFileSync(file, "utf8"), file).map(({ target }) => target);
    parsedFiles.set(file, { changedAt, targets });
  }
  return parsedFiles.get(file).targets;
}

/** The shortest chain of imports from a file to one of the goals, if there is one. */
function findChain(start, goals) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (goals.includes(file)) return chain;
    for (const target of targetsOf(file)) if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  return undefined;
}

export const noImportCircle = {
  meta: {
    type: "problem",
    messages: { circle: "This import leads back here: {{chain}}." },
    // `countAsOne` lists files that may import each other. No other file may lie on a circle with them.
    schema: [{ type: "object", properties: { countAsOne: { type: "array", items: { type: "string" } } } }],
  },
  create({ cwd, filename, options, sourceCode, report }) {
    const group = (options[0]?.countAsOne ?? []).map((file) => path.resolve(cwd, file));
    const own = group.includes(filename) ? group : [filename];
    return {
      Program() {
        for (const { target, position } of importsIn(sourceCode.text, filename)) {
          const chain = !own.includes(target) && findChain(target, own);
          if (!chain) continue;
          const data = { chain: chain.map((file) => path.relative(cwd, file)).join(" > ") };
          report({ loc: sourceCode.getLocFromIndex(position), messageId: "circle", data });
        }
      },
    };
  },
};
