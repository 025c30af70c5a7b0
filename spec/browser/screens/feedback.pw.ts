import { expect, test } from "../support/fixtures.js";

test("elements and GUI controls follow the progress until they are unbound", async ({ page, open }) => {
  await open("full");
  const readings = await page.evaluate(() => {
    const progress = new lib.LoadingProgress();
    progress.report(0.25);
    const bar = Object.assign(document.createElement("progress"), { max: 200 });
    const label = document.createElement("span");
    const slider = Object.assign(new GUI.Slider(), { minimum: 10, maximum: 20 });
    const [rectangle, block] = [new GUI.Rectangle(), new GUI.TextBlock()];
    const bindings = [
      ...[bar, slider, rectangle].map((target) => lib.bindProgressBar(progress, target)),
      lib.bindProgressText(progress, label),
      lib.bindProgressText(progress, block, (percent) => `${percent} of 100`),
    ];
    const read = () => [bar.value, slider.value, rectangle.width, label.textContent, block.text];
    const readings = [read()];
    progress.report(0.75);
    readings.push(read());
    for (const binding of bindings) binding.dispose();
    progress.report(1);
    return [...readings, read()];
  });
  expect(readings).toEqual([
    [50, 12.5, "25%", "25%", "25 of 100"],
    [150, 17.5, "75%", "75%", "75 of 100"],
    [150, 17.5, "75%", "75%", "75 of 100"],
  ]);
});
