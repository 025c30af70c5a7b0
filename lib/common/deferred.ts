/** A promise that is resolved from outside. It can be awaited before or after that, and resolving twice does nothing. */
export class Deferred {
  resolve!: () => void;
  readonly promise = new Promise<void>((resolve) => (this.resolve = resolve));
}
