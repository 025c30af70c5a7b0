import path from "node:path";
import { quote } from "../../lib/catalog/names.js";
import { nearMatches } from "../../lib/catalog/near-matches.js";
import { isRemote, resolveReference, splitFileName, splitQuery, toDiskPath } from "../../lib/catalog/paths.js";
import { messageOf } from "../../lib/common/errors.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { DECODER_TITLES, type DecoderName } from "../../lib/formats/decoders/decoder-files.js";
import { decodersOfTexture } from "../../lib/formats/decoders/needed-decoders.js";
import type { CheckOptions } from "../check-options.js";
import { compareText } from "../collections.js";
import { displayPath, type Diagnostic, type Place } from "../diagnostic.js";
import { formatBytes } from "../units.js";
import type { CatalogDocument, PathUse } from "./catalog-document.js";
import { contentFile, type ContentFile } from "./content-file.js";
import { detectRoot } from "./detect-root.js";
import { FileFinder } from "./file-finder.js";
import { hasStructure, inspectAsync, type Inspection } from "./inspect-file.js";
import { findDecoderAsync } from "./installed-decoders.js";
import { referenceLocator } from "./reference-locator.js";
import { checkRoots } from "./roots.js";
import type { WorkCache } from "./work-cache.js";

const JSON_SIDE_FILE = /\.babylon(?:mesh|geometry)data$/i;

/** Someone's need for a file. */
interface Request {
  readonly key: string;
  /** The start of a sentence about the file. */
  readonly subject: string;
  /** The folder that the path is written from, relative to the catalog. */
  readonly from: string;
  readonly isOptional: boolean;
  readonly place: () => Place;
  /** What to do if the file is missing, where more is known than its name. */
  readonly remedy?: () => string | undefined;
}

/** Every local file that a catalog needs, and everything that is wrong with them. */
export class ContentGraph {
  readonly files = new Map<string, ContentFile>();
  readonly diagnostics: Diagnostic[];
  readonly finder: FileFinder;

  constructor(
    readonly document: CatalogDocument,
    readonly cache: WorkCache,
    private readonly options: CheckOptions,
  ) {
    this.diagnostics = [...document.diagnostics];
    this.finder = new FileFinder(document.folder, options.root);
  }

  async followAsync(onProgress?: (done: number, total: number, path: string) => void): Promise<this> {
    const { uses, file } = this.document;
    for (const [index, use] of uses.entries()) {
      onProgress?.(index, uses.length, use.path);
      if (!isRemote(use.path)) await this.followUseAsync(use);
    }
    this.diagnostics.push(...checkRoots(this.document, this.files));
    const byPlace = (a: Place, b: Place) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
    this.diagnostics.sort((a, b) => Number(b.file === file) - Number(a.file === file) || byPlace(a, b));
    return this;
  }

  private async followUseAsync({ at, path: usedPath, format }: PathUse): Promise<void> {
    const key = splitQuery(usedPath).file;
    const place = () => this.document.placeOf(at);
    const request = { key, subject: quote(key), from: ".", isOptional: false, place };
    if (looksMistyped(format, splitFileName(key).extension)) {
      const message = `${quote(key)} has the format ${quote(format)}, so it would load as plain bytes.`;
      this.report("warning", request, message, 'Correct "format", or remove it.');
    }
    const content = await this.addAsync(request);
    const inspection = content && (await this.readAsAsync(content, format, request));
    if (!content || !inspection) return;

    if (inspection.isMisencoded) {
      content.isMisencoded = true;
      const message = `${quote(key)} is in a legacy code page, so its accented names are misread.`;
      this.report("warning", request, message, "Save it as UTF-8.");
    }
    for (const { className, importHint } of inspection.foreignClasses) {
      const message = `${quote(key)} uses ${className}, which the game has to import.`;
      this.report("note", request, message, `In the game: ${importHint}`);
    }
    for (const name of [...inspection.decoders, ...decodersOfTexture(format)]) {
      await this.addDecoderAsync(name, content, request);
    }
    await this.followReferencesAsync(content, format, inspection, place);
  }

  private async followReferencesAsync(
    content: ContentFile,
    format: string,
    inspection: Inspection,
    place: () => Place,
  ) {
    const { key } = content;
    const placeInScene = referenceLocator(content.file, format);
    const root = this.document.rootOf(key)?.folder;
    let detected: { root?: string } | undefined;
    const remedy = () => {
      detected ??= { root: detectRoot(key, inspection.references, this.finder, root) };
      return detected.root && `Give the scene's entry "root": ${quote(detected.root)}.`;
    };
    const seen = new Set<string>();
    for (const { reference, kind } of inspection.references) {
      const resolved = splitQuery(resolveReference(reference, root ?? key)).file;
      if (isRemote(resolved)) {
        if (!isRemote(root ?? "")) this.noteRemote(resolved, key, () => placeInScene(reference) ?? place());
        continue;
      }
      if (root) content.aliases.push([splitQuery(resolveReference(reference, key)).file, resolved]);
      if (seen.has(resolved)) continue;
      seen.add(resolved);
      const need = {
        key: resolved,
        subject: `The ${kind === "geometry" ? "geometry file" : kind} ${quote(reference)} of ${quote(key)}`,
        from: root ? toDiskPath(root) : path.posix.dirname(toDiskPath(key)),
        isOptional: kind !== "geometry",
        place: () => placeInScene(reference) ?? place(),
        remedy,
      };
      const dependency = await this.addAsync(need);
      if (!dependency) continue;
      await this.readAsAsync(dependency, JSON_SIDE_FILE.test(resolved) ? "json" : "", need);
      content.dependencies.add(dependency.key);
    }
  }

  private async addDecoderAsync(name: DecoderName, user: ContentFile, request: Request): Promise<void> {
    const files = await findDecoderAsync(name, this.document.file, this.cache);
    if (!files) {
      const message = `${request.subject} needs the ${DECODER_TITLES[name]} decoder, and no installed @babylonjs/core has a version that this library knows. Games will take it from Babylon's CDN.`;
      return this.report("warning", request, message, "Install @babylonjs/core, or update babylon-addressables.");
    }
    for (const file of files) this.files.set(file.key, file);
    user.decoders.set(
      name,
      files.map(({ key }) => key),
    );
  }

  /** Exporters leave such URLs in scenes, and nothing else tells the author before a player is offline. */
  private noteRemote(url: string, sceneKey: string, place: () => Place): void {
    if (!/^(?:https?:)?\/\//i.test(url)) return;
    const message = `${quote(sceneKey)} names ${quote(url)}, which stays remote and is not checked.`;
    const suggestion = "To have it offline, copy it into the content and name it by a relative path.";
    this.diagnostics.push({ ...place(), severity: "note", message, suggestion });
  }

  /** Gives nothing if the file was read in this format before. */
  private async readAsAsync(content: ContentFile, format: string, request: Request): Promise<Inspection | undefined> {
    if (content.formats.has(format)) return undefined;
    content.formats.add(format);
    const inspection = await inspectAsync(content.file, content, format, this.cache);
    if (inspection.fault) {
      this.report("error", request, `${request.subject} ${inspection.fault}`, "Replace the file, or stop naming it.");
    }
    return inspection;
  }

  private async addAsync(request: Request): Promise<ContentFile | undefined> {
    const { key, subject } = request;
    const file = await this.locateAsync(request);
    if (file === undefined || this.files.has(key)) return this.files.get(key);
    try {
      const digest = await this.cache.digestAsync(file);
      this.files.set(key, contentFile(key, file, digest));
      this.cache.set(`content of ${key}`, digest.hash);
      if (digest.size > DEFAULT_LIMITS.maxFileBytes) {
        const message = `${subject} has ${formatBytes(digest.size)}, more than a game reads by default.`;
        this.report("warning", request, message, "Split it, or raise limits.maxFileBytes in the game.");
      }
    } catch (error) {
      this.report("error", request, `${subject} cannot be read: ${messageOf(error)}.`, "Check its permissions.");
    }
    return this.files.get(key);
  }

  private async locateAsync(request: Request): Promise<string | undefined> {
    const { subject, from, isOptional } = request;
    const diskPath = toDiskPath(request.key);
    const found = this.finder.find(diskPath);
    switch (found.kind) {
      case "exact":
        return found.file;
      case "accents": {
        const message = `${subject} is named on disk with decomposed accents, which many servers tell apart.`;
        this.report("warning", request, message, "Built content works. To serve the sources, rename it in NFC form.");
        return found.file;
      }
      case "case": {
        const message = `${subject} differs in letter case from the file on disk. That works on Windows, and fails on a CDN.`;
        const suggestion = `Write ${quote(this.finder.spell(found.spelling, from))}, or rename the file.`;
        this.report("error", request, message, suggestion);
        return found.file;
      }
      case "outside": {
        const message = `${subject} leads to ${displayPath(found.file)}, outside ${displayPath(this.finder.root)}.`;
        this.report("error", request, message, "Move it in, or name a folder that holds it too with --root.");
        return undefined;
      }
      case "notAFile":
      case "missing": {
        const isAllowed = isOptional && this.options.allowMissing === true;
        const offer =
          request.remedy?.() ||
          (await this.finder.suggestAsync(diskPath, from)) ||
          "Add the file, or correct the path.";
        const suggestion = isOptional && !isAllowed ? `${offer} To go on without it, pass --allow-missing.` : offer;
        const message = `${subject} ${found.kind === "missing" ? "does not exist" : "is not a file"}.`;
        this.report(isAllowed ? "warning" : "error", request, message, suggestion);
        return undefined;
      }
    }
  }

  private report(severity: Diagnostic["severity"], request: Request, message: string, suggestion: string): void {
    this.diagnostics.push({ ...request.place(), severity, message, suggestion });
  }
}

/** Any format may be registered by the game, so only a near miss of the file's own extension is doubted. */
function looksMistyped(format: string, extension: string): boolean {
  return (
    hasStructure(extension) && !hasStructure(format) && nearMatches(format.normalize("NFKC"), [extension]).length > 0
  );
}
