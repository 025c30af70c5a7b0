import { abortable } from "../common/abort.js";
import type { LivePriority } from "../common/live-priority.js";

interface Ticket {
  readonly priority: LivePriority;
  readonly start: () => void;
  readonly interrupt: () => void;
}

/**
 * Gives requests their turn on the network: highest priority first, and equals in order. Background requests, those
 * below 0, have it only while nothing else wants it. They are interrupted rather than paused, because browsers go on
 * receiving a body that nobody reads.
 */
export class RequestQueue {
  private readonly waiting = new Map<number, Set<Ticket>>();
  private readonly running = new Set<Ticket>();
  private readonly reservations = new Set<{ priority: LivePriority }>();
  private isScheduled = false;

  constructor(private readonly maxConcurrent: number) {}

  /** Runs a request in its turn. It must end soon after `interrupt` is called. */
  async runAsync<T>(
    priority: LivePriority,
    signal: AbortSignal,
    request: () => Promise<T>,
    interrupt: () => void,
  ): Promise<T> {
    let start!: () => void;
    const turn = new Promise<void>((resolve) => (start = resolve));
    const ticket = { priority, start, interrupt };
    let line: Set<Ticket> | undefined;
    const takePlace = () => {
      if (!line || line.delete(ticket)) {
        line = this.waiting.get(priority.value) ?? new Set();
        this.waiting.set(priority.value, line.add(ticket));
      }
      this.schedule();
    };
    const stopListening = priority.onChange(takePlace);
    takePlace();
    try {
      await abortable(turn, signal);
      return await request();
    } finally {
      stopListening();
      line?.delete(ticket);
      this.running.delete(ticket);
      this.schedule();
    }
  }

  /** Keeps background requests from starting while a load is between requests. Returns the function that ends it. */
  reserve(priority: LivePriority): () => void {
    const reservation = { priority };
    const stopListening = priority.onChange(() => this.schedule());
    this.reservations.add(reservation);
    return () => {
      stopListening();
      this.reservations.delete(reservation);
      this.schedule();
    };
  }

  /** Waits a microtask, so that all the files of a load are promoted before any is interrupted. */
  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    queueMicrotask(() => {
      this.isScheduled = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    for (const [priority, line] of this.waiting) if (line.size === 0) this.waiting.delete(priority);
    const lines = [...this.waiting].sort(([a], [b]) => b - a);
    const isForeground = ({ priority }: { priority: LivePriority }) => priority.value >= 0;
    const isWanted = lines.some(([priority]) => priority >= 0) || [...this.running].some(isForeground);
    if (isWanted) for (const ticket of this.running) if (!isForeground(ticket)) ticket.interrupt();
    const backgroundWaits = isWanted || [...this.reservations].some(isForeground);
    for (const [priority, line] of lines) {
      for (const ticket of line) {
        if (this.running.size + 1 > this.maxConcurrent || (priority < 0 && backgroundWaits)) return;
        line.delete(ticket);
        this.running.add(ticket);
        ticket.start();
      }
    }
  }
}
