/** The priority of work that nobody is waiting for yet. Anything below 0 yields to everything from 0 up. */
export const BACKGROUND_PRIORITY = -1;

/** A priority that can change while its requests are queued or running. Higher goes first. */
export class LivePriority {
  private readonly listeners = new Set<() => void>();

  constructor(private current = 0) {}

  get value(): number {
    return this.current;
  }

  set value(priority: number) {
    if (priority === this.current) return;
    this.current = priority;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that stops listening. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
