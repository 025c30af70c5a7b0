import { Observable } from "@babylonjs/core/Misc/observable.js";
import { TimingTools } from "@babylonjs/core/Misc/timingTools.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortError } from "../../common/abort.js";
import { override } from "../../common/override.js";
import { setContainerOf } from "../babylon/containers.js";
import {
  addToHost,
  announcementsOf,
  HOST_LISTS,
  type HostListName,
  hostsOwnObjects,
  listOf,
  removeAll,
} from "../babylon/host-lists.js";
import { removeFromRootNodes } from "../babylon/meshes.js";
import { runAsLibrary } from "../host/host-state.js";
import { watchPluginFactories } from "../host/plugin-textures.js";
import type { SceneContent } from "./scene-content.js";

/**
 * Runs Babylon code with the host's lists swapped for those of one content. Babylon links by searching the host and
 * adds what it makes to the host, so this is what keeps files apart and quiet: a search finds only the file's own
 * objects, everything made lands in its container, and the host's observers hear nothing. The swap never outlasts
 * the call, so no frame and no application code sees it.
 */
export class HostIsolation {
  readonly host: Scene;
  private readonly silence: Record<string, unknown>;
  private readonly geometries = new Set<object>();

  constructor(readonly content: SceneContent) {
    this.host = content.host;
    this.silence = Object.fromEntries(announcementsOf(this.host).map((key) => [key, new Observable()]));
    for (const geometry of content.container.geometries) this.geometries.add(geometry);
  }

  /** `setting` holds more values for the host's properties. A list given there is searched in place of the content's. */
  run<T>(work: () => T, setting: Record<string, unknown> = {}): T {
    return runAsLibrary(this.host, () => this.runSwapped(work, setting));
  }

  private runSwapped<T>(work: () => T, setting: Record<string, unknown>): T {
    const { host, content } = this;
    if (host.isDisposed || content.isDisposed) throw abortError("The host was disposed.");
    const lists = HOST_LISTS.map((name) => {
      const list = (setting[name] ?? (name === "geometries" ? [] : listOf(content.container, name))) as object[];
      listOf(host, name);
      return { name, list, before: list.length };
    });
    const unmuteLater = this.muteDelayedAnnouncements();
    const restore = override(host, {
      ...this.silence,
      ...Object.fromEntries(lists.map(({ name, list }) => [name, list])),
      rootNodes: [],
      // Cascaded shadows, for one, fit themselves to whichever camera is active when they are made.
      activeCamera: content.camera ?? host.activeCamera,
      ...setting,
    });
    const takePluginTextures = watchPluginFactories(host);
    const made = new Map<HostListName, object[]>();
    try {
      return work();
    } finally {
      this.collectGeometries();
      for (const node of [...host.rootNodes].reverse()) removeFromRootNodes(node);
      for (const { name, list, before } of lists) made.set(name, this.takeNew(name, list, before));
      restore();
      unmuteLater();
      this.distribute(made, takePluginTextures());
    }
  }

  /** Empties the swapped list of geometries, so that a search of it stays short. */
  collectGeometries(): void {
    const { host, content } = this;
    for (const geometry of [...host.geometries].reverse()) {
      host.removeGeometry(geometry);
      if (this.geometries.has(geometry)) continue;
      this.geometries.add(geometry);
      content.container.geometries.push(geometry);
      setContainerOf(geometry, content.container);
    }
  }

  private takeNew(name: HostListName, list: object[], before: number): object[] {
    const { host } = this;
    // A scene component replaces its list when the first object of its kind is made.
    if (listOf(host, name) !== list) return listOf(host, name);
    const made = list.slice(before);
    // These remember their place in the list, which is not their place in the host's.
    if (name === "materials") for (const item of host.materials.slice(before).reverse()) host.removeMaterial(item);
    if (name === "transformNodes") {
      for (const item of host.transformNodes.slice(before).reverse()) host.removeTransformNode(item);
    }
    list.length = Math.min(list.length, before);
    return made;
  }

  private distribute(made: Map<HostListName, object[]>, pluginTextures: readonly object[]): void {
    const { container } = this.content;
    for (const [name, items] of made) {
      if (items.length > 0 && (name === "textures" || name === "materials")) {
        const hostWide = new Set([...hostsOwnObjects(this.host), ...pluginTextures]);
        const forHost = items.filter((item) => hostWide.has(item));
        addToHost(this.host, name, forHost);
        removeAll(items, hostWide);
      }
      const list = listOf(container, name);
      for (const item of items) {
        list.push(item);
        setContainerOf(item, container);
      }
    }
  }

  /** Babylon announces new objects from a queue. What isolated code adds to it lies between these two entries. */
  private muteDelayedAnnouncements(): () => void {
    let restore: (() => void) | undefined;
    const unmute = () => {
      restore?.();
      restore = undefined;
    };
    TimingTools.SetImmediate(() => {
      restore = override(this.host, this.silence);
      // An entry that throws ends the queue early.
      queueMicrotask(unmute);
    });
    return () => TimingTools.SetImmediate(unmute);
  }
}
