import { abortable } from "../common/abort.js";
import { Deferred } from "../common/deferred.js";
import type { LivePriority } from "../common/live-priority.js";

/** Browsers open six connections to an HTTP/1.1 server, and two of them are to stay free for other requests. */
const MAX_PROTECTED = 4;

export interface QueuedRequest {
  readonly priority: LivePriority;
  /** Whether it may ignore `interrupt`. Few such requests run in the background at once. */
  readonly isProtected: boolean;
  /** Asks the running request to end soon, because another wants the network. */
  readonly interrupt: () => void;
}

interface Ticket extends QueuedRequest {
  readonly start: () => void;
}

const isForeground = ({ priority }: { priority: LivePriority }) => priority.value >= 0;
const isProtectedBackground = (ticket: Ticket) => ticket.isProtected && !isForeground(ticket);

/**
 * Gives requests their turn on the network: highest priority first, and equals in order. Background requests, those
 * below 0, have it only while nothing else wants it. They are interrupted rather than paused, because browsers go on
 * receiving a body that nobody reads. One that has lost its work that way comes back protected, so that it finishes.
 */
export class RequestQueue {
  private readonly waiting = new Map<number, Set<Ticket>>();
  private readonly running = new Set<Ticket>();
  private readonly reservations = new Set<{ priority: LivePriority }>();
  private isScheduled = false;

  constructor(private readonly maxConcurrent: number) {}

  /** Calls `run` in the request's turn. */
  async runAsync<T>(request: QueuedRequest, signal: AbortSignal, run: () => Promise<T>): Promise<T> {
    const { priority } = request;
    const turn = new Deferred();
    const ticket = { ...request, start: turn.resolve };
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
      await abortable(turn.promise, signal);
      return await run();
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
    const isWanted = lines.some(([priority]) => priority >= 0) || [...this.running].some(isForeground);
    if (isWanted) for (const ticket of this.running) if (!isForeground(ticket)) ticket.interrupt();
    const backgroundWaits = isWanted || [...this.reservations].some(isForeground);
    // Under a low `maxConcurrent` too, a place is left for the foreground if there is more than one.
    const mostProtected = Math.max(1, Math.min(MAX_PROTECTED, this.maxConcurrent - 1));
    let protectedCount = [...this.running].filter(isProtectedBackground).length;
    for (const [priority, line] of lines) {
      for (const ticket of line) {
        if (this.running.size + 1 > this.maxConcurrent || (priority < 0 && backgroundWaits)) return;
        if (isProtectedBackground(ticket)) {
          if (protectedCount + 1 > mostProtected) continue;
          protectedCount++;
        }
        line.delete(ticket);
        this.running.add(ticket);
        ticket.start();
      }
    }
  }
}
