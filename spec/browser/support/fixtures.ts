import { test as base, expect, type ConsoleMessage } from "@playwright/test";
import { ContentServer } from "../../support/content-server.js";
import { allowLogged, captureLogs, expectLogged, recordLog, verifyLogs } from "../../support/logs.js";

export { expect };

const html = (script: string) =>
  `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Test</title>` +
  `<link rel="icon" href="data:,"><body><script type="module" src="/js/${script}"></script>`;

/** SwiftShader says this when a test reads pixels. Any other message of the driver counts. */
const GPU_STALL = /GL Driver Message \(OpenGL, Performance, [^)]*\): GPU stall due to ReadPixels/;

/** Babylon's Logger writes to the console, so this hears it too. */
function recordConsoleMessage(message: ConsoleMessage) {
  const level = message.type();
  if (level !== "error" && level !== "warning") return;
  const text = message.text().replace(/^BJS - \[[\d:]+\]: /, "");
  if (GPU_STALL.test(text)) return;
  if (!text.startsWith("Failed to load resource")) return recordLog(level, text);
  // Chromium reports each failed request. That is no news where the test told a server to fail.
  const { url } = message.location();
  if (!ContentServer.wasToldToFail(url)) recordLog(level, `${text} ${url}`);
}

interface Fixtures {
  /** Declares errors and warnings, of the pages and of the test's own process. Any other fails the test. */
  logs: { expect: typeof expectLogged; allow: typeof allowLogged };
  /** Serves the test pages and whatever a test adds. */
  server: ContentServer;
  /** Shows the page that has `lib`, `createHost` and `census` as globals. "full" adds `BABYLON` and `GUI`. */
  open: (kind?: "lean" | "full") => Promise<void>;
}

/** An uncaught error in any page fails the test, and so does a logged error or warning that it did not declare. */
export const test = base.extend<Fixtures>({
  logs: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      captureLogs();
      await use({ expect: expectLogged, allow: allowLogged });
      verifyLogs();
    },
    { auto: true },
  ],
  context: async ({ context }, use) => {
    const uncaught: string[] = [];
    context.on("weberror", (event) => uncaught.push(String(event.error().stack ?? event.error())));
    context.on("console", recordConsoleMessage);
    await use(context);
    expect(uncaught, "uncaught errors and unhandled rejections").toEqual([]);
  },
  server: async ({ context }, use) => {
    const server = await ContentServer.start({ "lean.html": html("page.js"), "full.html": html("full-page.js") });
    await use(server.mount("js/", process.env.TEST_PAGES));
    // The pages go first, or they would log the failure of whatever they still download.
    for (const page of context.pages()) await page.close();
    await server.close();
  },
  open: async ({ page, server }, use) => {
    await use(async (kind = "lean") => void (await page.goto(`${server.url}${kind}.html`)));
  },
});
