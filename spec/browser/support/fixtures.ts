import { test as base, expect } from "@playwright/test";
import { ContentServer } from "../../support/content-server.js";

export { expect };

const html = (script: string) =>
  `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Test</title>` +
  `<link rel="icon" href="data:,"><body style="margin:0"><script type="module" src="/js/${script}"></script>`;

/**
 * `server` serves the test pages and whatever a test adds. `open()` shows the page that has `lib`, `createHost` and
 * `census` as globals; `open("full")` adds `BABYLON` and `GUI`. An uncaught error in any page fails the test.
 */
export const test = base.extend<{ server: ContentServer; open: (kind?: "lean" | "full") => Promise<void> }>({
  server: async ({ context }, use) => {
    const uncaught: string[] = [];
    context.on("weberror", (event) => uncaught.push(String(event.error().stack ?? event.error())));
    const server = await ContentServer.start({ "lean.html": html("page.js"), "full.html": html("full-page.js") });
    await use(server.mount("js/", process.env.TEST_PAGES));
    await server.close();
    expect(uncaught, "uncaught errors and unhandled rejections").toEqual([]);
  },
  open: async ({ page, server }, use) => {
    await use(async (kind = "lean") => void (await page.goto(`${server.url}${kind}.html`)));
  },
});
