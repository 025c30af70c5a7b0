import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../common/errors.js";

/** What a bar or a text can follow: a `LoadingProgress` or an `AsyncSceneOperation`. */
export type ProgressSource = { readonly onProgressObservable: Observable<number> } & (
  { readonly value: number } | { readonly normalizedProgress: number }
);

/** A `<progress>` element, a Babylon GUI `Slider`, or any other GUI control, whose width is then the bar. */
export type ProgressBarTarget =
  { max: number; value: number } | { minimum: number; maximum: number; value: number } | { width: string | number };

/** Any element, or a Babylon GUI `TextBlock`. */
export type ProgressTextTarget = { textContent: string | null } | { text: string };

/**
 * Sets a bar to the source's progress, now and at each change, until the result is disposed.
 * @throws An `AddressablesError` with the code `INVALID_ARGUMENT` if the source or the bar is of another kind, or null.
 */
export function bindProgressBar(source: ProgressSource, bar: ProgressBarTarget): IDisposable {
  if (has(bar, "max")) return follow(source, (value) => (bar.value = value * bar.max));
  if (has(bar, "maximum")) {
    return follow(source, (value) => (bar.value = bar.minimum + value * (bar.maximum - bar.minimum)));
  }
  // In fixed notation, because the GUI cannot read an exponent.
  if (has(bar, "width")) return follow(source, (value) => (bar.width = `${(value * 100).toFixed(2)}%`));
  throw new AddressablesError("INVALID_ARGUMENT", "bindProgressBar takes a <progress> element or a GUI control.");
}

/**
 * Sets a text to the source's progress, now and at each change, until the result is disposed.
 * @param format - Gives the text for a whole percentage, which is 100 only at the end. The default gives "42%".
 * @throws An `AddressablesError` with the code `INVALID_ARGUMENT` if the source or the target is of another kind, or
 * null.
 */
export function bindProgressText(
  source: ProgressSource,
  target: ProgressTextTarget,
  format: (percent: number) => string = (percent) => `${percent}%`,
): IDisposable {
  if (has(target, "textContent")) return follow(source, (value) => (target.textContent = format(toPercent(value))));
  if (has(target, "text")) return follow(source, (value) => (target.text = format(toPercent(value))));
  throw new AddressablesError("INVALID_ARGUMENT", "bindProgressText takes an element or a GUI TextBlock.");
}

/** Rounded down, so that 100 means done. The small addend keeps 0.29 from becoming 28. */
export function toPercent(fraction: number): number {
  return Math.floor(fraction * 100 + 1e-9);
}

/** Like `in`, but also for the null of a query that found nothing. */
function has<T, Key extends string>(target: T, key: Key): target is Extract<T, Record<Key, unknown>> {
  return key in Object(target);
}

function follow(source: ProgressSource, show: (value: number) => void): IDisposable {
  if (!source?.onProgressObservable) {
    throw new AddressablesError("INVALID_ARGUMENT", "Progress comes from an operation or from `behavior.progress`.");
  }
  show("value" in source ? source.value : source.normalizedProgress);
  const observer = source.onProgressObservable.add((value) => show(value));
  return { dispose: () => observer.remove() };
}
