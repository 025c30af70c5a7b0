// Times the opening of a large catalog.
import { Addressables } from "babylon-addressables";

const { url } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
const startedMs = performance.now();
window.addressables = new Addressables(url, { cache: false });
window.result = window.addressables.initializeAsync().then(() => {
  window.addressables.locate("label7");
  return { startedMs, firstFrameMs: performance.now() };
});
