import { expect, test } from "../support/fixtures.js";

test.beforeEach(async ({ page, open }) => {
  await open();
  await page.evaluate(() => {
    document.body.innerHTML = `<div id="game" style="width:300px;height:200px;margin:20px">
      <button id="play" style="width:300px;height:200px">Play</button></div><input id="chat">`;
    window.heard = [];
    for (const [name, target] of Object.entries({ window, play })) {
      for (const type of ["keydown", "keyup", "pointerdown", "click", "wheel"]) {
        target.addEventListener(type, (event) => heard.push(`${name} ${type} ${event.code ?? ""}`.trim()));
      }
    }
    play.focus();
  });
});

const takeHeard = (page) => page.evaluate(() => heard.splice(0));

for (const covering of ["the page", "a container"]) {
  const show = (page) =>
    page.evaluate((inContainer) => {
      window.loading = new lib.LoadingScreen({ container: inContainer ? game : undefined, retry: true });
      return loading.show();
    }, covering === "a container");

  test(`over ${covering}, input is blocked, held keys come up, and focus returns`, async ({ page }) => {
    await page.keyboard.down("w");
    await takeHeard(page);
    await show(page);
    await page.mouse.click(100, 100);
    await page.mouse.wheel(0, 10);
    for (const key of ["Enter", "a", "Escape", "Escape"]) await page.keyboard.press(key);
    expect(await takeHeard(page)).toEqual([]);
    await expect(page.locator("dialog")).toHaveAttribute("open");

    await page.keyboard.up("w");
    expect(await takeHeard(page)).toEqual(["play keyup KeyW", "window keyup KeyW"]);

    await page.evaluate(() => loading.hide());
    await expect(page.locator("#play")).toBeFocused();
    await page.keyboard.down("a");
    expect(await takeHeard(page)).toEqual(["play keydown KeyA", "window keydown KeyA"]);
  });

  test(`over ${covering}, Retry and Back work by keyboard and pointer, unheard by the game`, async ({ page, logs }) => {
    logs.expect("error: Lost");
    const fail = () => page.evaluate(() => void (window.choice = loading.showError(new Error("Lost"))));
    const choice = () => page.evaluate(() => window.choice);
    await show(page);
    await page.evaluate(() => loading.setProgress(0.4));

    await fail();
    await expect(page.getByRole("progressbar")).toBeHidden();
    await page.keyboard.press("Enter");
    expect(await choice()).toBe("retry");
    await expect(page.getByRole("progressbar")).toHaveAttribute("aria-valuenow", "0");

    await fail();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    expect(await choice()).toBe("back");

    await fail();
    await page.getByRole("button", { name: "Retry" }).click();
    expect(await choice()).toBe("retry");

    await fail();
    await page.evaluate(() => loading.hide());
    expect(await choice()).toBe("back");
    expect(await takeHeard(page)).toEqual([]);
    await expect(page.locator("#play")).toBeFocused();
  });
}

test("a container's screen leaves the rest of the page alone", async ({ page, logs }) => {
  logs.expect("error: Lost");
  await page.focus("#chat");
  await page.evaluate(() => (window.loading = new lib.LoadingScreen({ container: game, retry: true })).show());
  expect(await page.locator(".ba-loading").boundingBox()).toEqual({ x: 20, y: 20, width: 300, height: 200 });
  await page.evaluate(() => void loading.showError(new Error("Lost")));
  await page.keyboard.type("hello");
  await expect(page.locator("#chat")).toHaveValue("hello");
  await page.evaluate(() => loading.hide());
  await expect(page.locator("#chat")).toBeFocused();
  expect(await page.evaluate(() => [game.className, game.children.length, play.inert])).toEqual(["", 1, false]);
});

test("a container's screen takes the keys when nothing has the focus", async ({ page }) => {
  await page.evaluate(() => (play.blur(), new lib.LoadingScreen({ container: game }).show()));
  await page.keyboard.press("a");
  expect(await takeHeard(page)).toEqual([]);
});

test("a container in a shadow tree is covered, and a canvas is refused", async ({ page }) => {
  const refusal = await page.evaluate(async () => {
    const container = game.attachShadow({ mode: "open" }).appendChild(document.createElement("div"));
    container.style.height = "50px";
    await new lib.LoadingScreen({ container }).show();
    try {
      new lib.LoadingScreen({ container: document.createElement("canvas") });
    } catch (error) {
      return error.code;
    }
  });
  expect(await page.locator(".ba-loading").boundingBox()).toEqual({ x: 20, y: 20, width: 300, height: 50 });
  expect(refusal).toBe("INVALID_ARGUMENT");
});

test("Retry can be pressed over a fullscreen game", async ({ page, logs }) => {
  logs.expect("error: Lost");
  await page.evaluate(async () => {
    await game.requestFullscreen();
    const screen = new lib.LoadingScreen({ retry: true });
    await screen.show();
    window.choice = screen.showError(new Error("Lost"));
  });
  await page.getByRole("button", { name: "Retry" }).click();
  expect(await page.evaluate(async () => [await choice, document.fullscreenElement.id])).toEqual(["retry", "game"]);
});

test("Babylon is told that a held key and a held button came up", async ({ page }) => {
  await page.evaluate(() => {
    document.body.replaceChildren();
    const { host, canvas } = createHost();
    canvas.tabIndex = 0;
    window.last = {};
    host.onKeyboardObservable.add(({ event }) => (last.key = event.type));
    host.onPrePointerObservable.add(({ type }) => (last.button = { 1: "down", 2: "up" }[type] ?? last.button));
  });
  await page.locator("canvas").focus();
  await page.mouse.move(100, 100);
  await page.mouse.down();
  await page.keyboard.down("w");
  expect(await page.evaluate(() => last)).toEqual({ key: "keydown", button: "down" });
  await page.evaluate(() => new lib.LoadingScreen().show());
  await page.mouse.up();
  await page.keyboard.up("w");
  expect(await page.evaluate(() => last)).toEqual({ key: "keyup", button: "up" });
});
