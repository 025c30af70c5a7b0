import { expect, test } from "@jest/globals";
import { bindProgressBar, bindProgressText, Fader, LoadingProgress, LoadingScreen } from "babylon-addressables";

const invalidArgument = (words: string) =>
  expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringContaining(words) });

test("without a DOM, screens wait for nothing and a failure has nobody to retry it", async () => {
  const screen = new LoadingScreen({ tips: ["a"], fadeSeconds: 3600, minimumSeconds: 3600, retry: true });
  await screen.show();
  screen.setProgress(1, { loadedBytes: 1, totalBytes: 1 });
  screen.loadingUIText = "Wait";
  expect(await screen.showError(new Error("Lost"))).toBe("back");
  await screen.hide();

  const fader = new Fader();
  await fader.fadeInAsync(3600);
  await fader.fadeOutAsync(3600);
});

test("Retry and Back are opt-in", () => {
  expect(new LoadingScreen().showError).toBeUndefined();
});

test.each([-1, NaN, Infinity, "2"])("%p is refused as a time, by name", async (seconds) => {
  for (const option of ["fadeSeconds", "tipSeconds", "minimumSeconds"]) {
    expect(() => new LoadingScreen({ [option]: seconds })).toThrow(invalidArgument(option));
  }
  await expect(new Fader().fadeInAsync(seconds)).rejects.toEqual(invalidArgument("A fade"));
  await expect(new Fader().fadeOutAsync(seconds)).rejects.toEqual(invalidArgument("A fade"));
});

test("what cannot be covered or bound is refused", () => {
  expect(() => new Fader({ container: "#game" })).toThrow(invalidArgument("container"));
  expect(() => bindProgressBar(new LoadingProgress(), null)).toThrow(invalidArgument("<progress>"));
  expect(() => bindProgressText(new LoadingProgress(), {})).toThrow(invalidArgument("TextBlock"));
  expect(() => bindProgressText({}, { text: "" })).toThrow(invalidArgument("behavior.progress"));
});
