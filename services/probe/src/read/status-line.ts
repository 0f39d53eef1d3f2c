import { printable } from '../../../../libs/text/printable.js';

const REFRESH_MILLISECONDS = 250;
const CLEAR_LINE = '\r\x1b[K';

/** Standard error: warnings, and on a terminal a line of progress that other output first wipes. */
export class StatusLine {
  private timer: NodeJS.Timeout | undefined;
  private isShown = false;

  start(describe: () => string): void {
    if (!process.stderr.isTTY) return;
    this.timer = setInterval(() => {
      process.stderr.write(CLEAR_LINE + describe());
      this.isShown = true;
    }, REFRESH_MILLISECONDS);
  }

  warn(message: string): void {
    this.wipe();
    process.stderr.write(`wiretop: ${printable(message)}\n`);
  }

  wipe(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.wipe();
  }
}
