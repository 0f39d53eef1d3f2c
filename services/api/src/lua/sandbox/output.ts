import type { Budget } from './budget.js';

const FIRST_SIZE = 1024;

/** A growing run of bytes that counts against the output limit. */
export class Output {
  private bytes = new Uint8Array(0);
  private size = 0;

  constructor(private readonly budget: Budget) {}

  write(piece: Uint8Array): void {
    const end = this.size + piece.length;
    if (end > this.bytes.length) this.grow(end);
    this.bytes.set(piece, this.size);
    this.size = end;
  }

  contents(): Uint8Array {
    this.budget.checkOutput(this.size);
    return this.bytes.slice(0, this.size);
  }

  private grow(needed: number): void {
    this.budget.checkOutput(needed);
    const larger = new Uint8Array(Math.max(FIRST_SIZE, needed, this.bytes.length * 2));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
