import type { Addressables } from "babylon-addressables";
import { byId } from "../page.js";

const CHAPTER = "chapter2";

const asSize = (bytes: number) => `${Math.ceil(bytes / 1000)} kB`;

function fillTable(id: string, rows: string[][]): void {
  const table = byId<HTMLTableElement>(id);
  table.replaceChildren();
  for (const cells of rows) {
    const row = table.insertRow();
    for (const text of cells) row.insertCell().textContent = text;
  }
}

/** The panel beside the game: what is loaded, what is arriving, and the cache. */
export function openInspector(addressables: Addressables): void {
  const panel = byId<HTMLDetailsElement>("inspector");
  const download = byId<HTMLButtonElement>("download");
  const bar = byId<HTMLProgressElement>("download-progress");
  const notify = (error: Error) => (byId("notice").textContent = error.message);

  async function refreshAsync(): Promise<void> {
    const { catalogs, assets, downloads } = addressables.inspect();
    fillTable(
      "assets",
      assets.map(({ key, count, bytes }) => [key, `×${count}`, asSize(bytes)]),
    );
    fillTable(
      "downloads",
      downloads.map(({ url, priority, loadedBytes }) => [
        `…${url.slice(-12)}`,
        priority < 0 ? "background" : "",
        asSize(loadedBytes),
      ]),
    );
    if (!catalogs.length) return;
    const size = await addressables.getDownloadSizeAsync(CHAPTER);
    download.textContent = size ? `Download chapter 2 (${asSize(size)})` : "Chapter 2 is downloaded";
    download.disabled = !size || !bar.hidden;
  }

  download.onclick = async () => {
    byId("notice").textContent = "";
    bar.value = 0;
    bar.hidden = false;
    await addressables.downloadDependenciesAsync(CHAPTER, { onProgress: (value) => (bar.value = value) }).catch(notify);
    bar.hidden = true;
  };
  byId("clear").onclick = () => addressables.clearCacheAsync().catch(notify);

  panel.open = innerWidth > 700;
  setInterval(() => {
    if (panel.open) refreshAsync().catch(notify);
  }, 250);
}
