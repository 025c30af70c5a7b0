import { formatPlace, printable, type Diagnostic } from "../diagnostic.js";

const STYLES = { bold: [1, 22], dim: [2, 22], red: [31, 39], green: [32, 39], yellow: [33, 39], cyan: [36, 39] };
const SEVERITY_STYLES = { error: "red", warning: "yellow", note: "cyan" } as const;
const CLEAR_LINE = "\r\u001b[2K";
const PROGRESS_INTERVAL_MS = 50;

export interface OutputStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Column {
  readonly title: string;
  readonly alignRight?: boolean;
}

/** One output of the command: coloured and animated on a terminal, plain in a pipe or a log. */
export class Terminal {
  readonly hasColors: boolean;
  private readonly isInteractive: boolean;
  private progress: { phase: string; at: number } | undefined;

  constructor(
    private readonly stream: OutputStream,
    environment: NodeJS.ProcessEnv,
  ) {
    const { NO_COLOR, FORCE_COLOR, TERM } = environment;
    this.isInteractive = stream.isTTY === true && TERM !== "dumb";
    const isForced = FORCE_COLOR === undefined ? undefined : FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
    this.hasColors = !NO_COLOR && (isForced ?? this.isInteractive);
  }

  style(name: keyof typeof STYLES, text: string): string {
    const [on, off] = STYLES[name];
    return this.hasColors ? `\u001b[${on}m${text}\u001b[${off}m` : text;
  }

  print(line = ""): void {
    this.endProgress();
    this.stream.write(`${line}\n`);
  }

  printDiagnostics(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) {
      const { severity, message, suggestion } = diagnostic;
      const place = this.style("bold", formatPlace(diagnostic));
      this.print(`${place}: ${this.style(SEVERITY_STYLES[severity], severity)}: ${printable(message)}`);
      this.print(`  ${this.style("dim", printable(suggestion))}`);
    }
  }

  printTable(columns: readonly Column[], rows: readonly (readonly string[])[]): void {
    const cells = [columns.map((column) => column.title), ...rows.map((row) => row.map(printable))];
    const widths = columns.map((_, at) => cells.reduce((width, row) => Math.max(width, row[at]!.length), 0));
    const pad = (cell: string, at: number) =>
      columns[at]!.alignRight ? cell.padStart(widths[at]!) : cell.padEnd(widths[at]!);
    cells.forEach((row, index) => {
      const line = row.map(pad).join("  ").trimEnd();
      this.print(index === 0 ? this.style("bold", line) : line);
    });
  }

  /** Rewrites one line in place. A log gets nothing. */
  showProgress(phase: string, done: number, total: number, detail: string): void {
    const now = performance.now();
    if (!this.isInteractive || (this.progress?.phase === phase && now - this.progress.at < PROGRESS_INTERVAL_MS))
      return;
    this.progress = { phase, at: now };
    const line = `${phase} ${done + 1}/${total} ${printable(detail)}`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }

  endProgress(): void {
    if (this.progress) this.stream.write(CLEAR_LINE);
    this.progress = undefined;
  }
}
