import { PNG } from "pngjs";
import { expect, test } from "../support/fixtures.js";

const pixelAt = async (page, x, y) => [
  ...PNG.sync.read(await page.screenshot({ clip: { x, y, width: 1, height: 1 } })).data.subarray(0, 3),
];

/** From here on, timers move only when the test says so. */
async function stopTime(page) {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
}

test.beforeEach(({ open }) => open());

test("the bar never falls within a showing, starts afresh with the next, and nothing stays behind", async ({
  page,
}) => {
  const seen = await page.evaluate(async () => {
    const screen = new lib.LoadingScreen({ fadeSeconds: 0, locale: "en" });
    const state = () => [document.body.innerHTML, document.adoptedStyleSheets.length];
    const before = state();
    const showings = [];
    for (const values of [
      [0.29, 0.1, NaN, -1, 0.999, 7],
      [0.5, 0.2],
    ]) {
      await screen.show();
      const read = () => Number(document.querySelector("[role=progressbar]").ariaValueNow);
      showings.push([read(), ...values.map((value) => (screen.setProgress(value), read()))]);
      await screen.show();
      showings.push(read());
      await screen.hide();
    }
    return { showings, before, after: state() };
  });
  expect(seen.showings).toEqual([[0, 29, 29, 29, 29, 99, 100], 100, [0, 50, 50], 50]);
  expect(seen.after).toEqual(seen.before);
});

test("figures follow the locale, and translations, tips and errors stay text", async ({ page, logs }) => {
  await page.evaluate(async () => {
    const strings = {
      loading: "<b>Lädt</b>",
      retry: "Nochmal",
      back: "",
      error: undefined,
      errorDetail: (error) => error.message,
    };
    window.loading = new lib.LoadingScreen({ locale: "de", strings, tips: ["<img src=x>"], retry: true });
    await loading.show();
    loading.setProgress(0.42, { loadedBytes: 5_200_000, totalBytes: 12_400_000 });
  });
  await expect(page.getByRole("dialog")).toMatchAriaSnapshot(`
    - dialog "<b>Lädt</b>":
      - text: <b>Lädt</b>
      - progressbar "<b>Lädt</b>"
      - text: 5,2 / 12,4 MB <img src=x>`);
  await expect(page.locator(".ba-percent")).toHaveText("42 %");

  logs.expect("error: <i>lost</i>");
  await page.evaluate(() => void loading.showError(new Error("<i>lost</i>")));
  await expect(page.getByRole("alert")).toHaveText("Loading failed<i>lost</i>");
  await expect(page.getByRole("button")).toHaveText(["Nochmal"]);
  await expect(page.locator("b, i, img")).toHaveCount(0);
});

test("after Retry the bar, the percentage and the bytes show the new attempt", async ({ page, logs }) => {
  logs.expect("error: Lost");
  const figures = () =>
    page.evaluate(() => [
      document.querySelector(".ba-fill").style.transform,
      document.querySelector("[role=progressbar]").ariaValueNow,
      document.querySelector(".ba-percent").textContent,
      document.querySelector(".ba-bytes").textContent,
    ]);
  await page.evaluate(async () => {
    window.loading = new lib.LoadingScreen({ locale: "en", retry: true });
    await loading.show();
    loading.setProgress(1, { loadedBytes: 8000, totalBytes: 8000 });
    void loading.showError(new Error("Lost"));
  });
  expect(await figures()).toEqual(["scaleX(1)", "100", "100%", "8 / 8 kB"]);
  await page.getByRole("button", { name: "Retry" }).click();
  expect(await figures()).toEqual(["scaleX(0)", "0", "0%", ""]);
  await page.evaluate(() => loading.setProgress(0.25, { loadedBytes: 2000, totalBytes: 8000 }));
  expect(await figures()).toEqual(["scaleX(0.25)", "25", "25%", "2 / 8 kB"]);
});

test("tips rotate, and the next showing goes on with the next tip", async ({ page }) => {
  await stopTime(page);
  await page.evaluate(() => (window.loading = new lib.LoadingScreen({ tips: ["a", "b", "c"], fadeSeconds: 0 })).show());
  const tips = [await page.textContent(".ba-tip")];
  await page.clock.runFor(5000);
  tips.push(await page.textContent(".ba-tip"));
  await page.evaluate(() => loading.hide());
  await page.clock.runFor(5000);
  await page.evaluate(() => loading.show());
  tips.push(await page.textContent(".ba-tip"));
  await page.clock.runFor(5000);
  expect([...tips, await page.textContent(".ba-tip")]).toEqual(["a", "b", "c", "a"]);
});

test("a finished load stays for the minimum time, and one that stops short does not", async ({ page }) => {
  await stopTime(page);
  const showAndHide = (progress) =>
    page.evaluate(async (progress) => {
      const screen = new lib.LoadingScreen({ minimumSeconds: 2, fadeSeconds: 0 });
      await screen.show();
      screen.setProgress(progress);
      void screen.hide();
    }, progress);
  const bars = () => page.getByRole("progressbar").count();

  await showAndHide(0.5);
  expect(await bars()).toBe(0);
  await showAndHide(1);
  await page.clock.runFor(1999);
  expect(await bars()).toBe(1);
  await page.clock.runFor(1);
  expect(await bars()).toBe(0);
});

test("screens never stack, and the newest of overlapping calls wins", async ({ page }) => {
  await page.evaluate(async () => {
    [window.first, window.second] = ["First", "Second"].map(
      (loading) => new lib.LoadingScreen({ strings: { loading }, fadeSeconds: 0.05 }),
    );
    await first.show();
    await Promise.all([first.hide(), first.show(), first.show(), second.show()]);
  });
  await expect(page.getByRole("dialog")).toHaveCount(1);
  await expect(page.getByRole("progressbar")).toHaveAccessibleName("Second");
  await page.evaluate(() => second.hide());
  await expect(page.getByRole("progressbar")).toHaveAccessibleName("First");
  await page.evaluate(() => Promise.all([first.hide(), first.show(), first.hide(), first.hide()]));
  expect(await page.locator("dialog").count()).toBe(0);
});

test("fades end without frames, and are left out in a hidden tab and under reduced motion", async ({ page }) => {
  const cycle = (fadeSeconds) =>
    page.evaluate(async (fadeSeconds) => {
      window.requestAnimationFrame = () => 0;
      const screen = new lib.LoadingScreen({ fadeSeconds });
      const shown = screen.show();
      const fades = document.querySelector(".ba-loading").getAnimations();
      for (const fade of fades) fade.pause();
      await shown;
      const { opacity } = getComputedStyle(document.querySelector(".ba-loading"));
      await screen.hide();
      return { fades: fades.length, opacity, left: document.querySelectorAll("dialog").length };
    }, fadeSeconds);

  expect(await cycle(0.05)).toEqual({ fades: 1, opacity: "1", left: 0 });
  await page.emulateMedia({ reducedMotion: "reduce" });
  expect(await cycle(3600)).toEqual({ fades: 0, opacity: "1", left: 0 });
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.evaluate(() => void Object.defineProperty(document, "hidden", { value: true }));
  expect(await cycle(3600)).toEqual({ fades: 0, opacity: "1", left: 0 });
});

test("a theme applies under a strict Content-Security-Policy", async ({ page, server }) => {
  const policy = "default-src 'none'; script-src 'self'; style-src 'self'; require-trusted-types-for 'script'";
  server.add({
    "strict.html": `<!doctype html><link rel="stylesheet" href="theme.css"><body><script type="module" src="js/page.js"></script>`,
    "theme.css": ".night { --loading-background: #010203; --loading-accent: #f00; --loading-track: #00f }",
  });
  server.misbehave("strict.html", { headers: { "content-security-policy": policy } });
  await page.goto(`${server.url}strict.html`);
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.evaluate(async () => {
    window.violations = [];
    document.addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
    const screen = new lib.LoadingScreen({ className: "night" });
    await screen.show();
    screen.setProgress(0.5);
  });
  const bar = await page.getByRole("progressbar").boundingBox();
  const onBar = (fraction) => pixelAt(page, bar.x + bar.width * fraction, bar.y + bar.height / 2);
  expect([await pixelAt(page, 639, 399), await onBar(0.45), await onBar(0.55)]).toEqual([
    [1, 2, 3],
    [255, 0, 0],
    [0, 0, 255],
  ]);
  expect(await page.evaluate(() => violations)).toEqual([]);
});

test("a long error fits a phone, and its buttons can be reached", async ({ page, logs }) => {
  logs.expect("error: Lost");
  await page.setViewportSize({ width: 320, height: 480 });
  await page.evaluate(async () => {
    const screen = new lib.LoadingScreen({ retry: true, strings: { errorDetail: () => "x".repeat(2000) } });
    await screen.show();
    window.choice = screen.showError(new Error("Lost"));
  });
  expect(await page.locator(".ba-loading").evaluate((screen) => screen.scrollWidth)).toBe(320);
  await page.getByRole("button", { name: "Back" }).click();
  expect(await page.evaluate(() => choice)).toBe("back");
});

test("it serves as engine.loadingScreen, also while a caller shows it", async ({ page }) => {
  await page.evaluate(() => {
    window.engine = createHost().engine;
    window.loading = engine.loadingScreen = new lib.LoadingScreen({ fadeSeconds: 0 });
    engine.loadingUIBackgroundColor = "#040506";
    engine.displayLoadingUI();
    engine.loadingUIText = "Almost there";
  });
  const bar = page.getByRole("progressbar", { name: "Almost there" });
  expect(await bar.getAttribute("aria-valuenow")).toBeNull();
  expect(await pixelAt(page, 1, 1)).toEqual([4, 5, 6]);
  await page.evaluate(() => loading.show().then(() => engine.hideLoadingUI()));
  await expect(bar).toHaveAttribute("aria-valuenow", "0");
  await page.evaluate(() => (engine.displayLoadingUI(), loading.hide()));
  await expect(bar).toBeVisible();
  await page.evaluate(() => engine.dispose());
  await expect(page.locator("dialog")).toHaveCount(0);
});

test("a fader covers in its colour, turns round in mid-fade, and stays under a loading screen", async ({ page }) => {
  await page.evaluate(async () => {
    window.fader = new lib.Fader({ color: "#00ff00" });
    void fader.fadeInAsync(3600);
    await fader.fadeOutAsync(0.05);
  });
  expect(await page.locator("dialog").count()).toBe(0);
  await page.evaluate(async () => {
    await fader.fadeInAsync(0.05);
    const screen = new lib.LoadingScreen({ fadeSeconds: 0 });
    await screen.show();
    await screen.hide();
  });
  expect(await pixelAt(page, 320, 200)).toEqual([0, 255, 0]);
  await page.evaluate(() => fader.hide());
  expect(await pixelAt(page, 320, 200)).toEqual([255, 255, 255]);
});
