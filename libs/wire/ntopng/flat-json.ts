// A shortcut for the JSON that exporters send most: flat objects of whole numbers and plain strings. JSON.parse puts
// keys such as "57590" into a dictionary, and reading them out again takes longer than all the rest.
import type { FieldReader } from './field-reader.js';
import { textAt } from './text-cache.js';

const [QUOTE, BACKSLASH, COLON, COMMA, SPACE, ZERO, NINE] = Buffer.from('"\\:, 09');
const [OBJECT, END_OF_OBJECT, ARRAY, END_OF_ARRAY] = Buffer.from('{}[]');
/** More digits might not be exact. */
const MAX_DIGITS = 15;

class Scanner {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  /** Steps over blanks, and over `byte` if that comes next. */
  takes(byte: number): boolean {
    while (this.bytes[this.at] === SPACE) this.at++;
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** False at anything that is not flat and plain. */
  object(fields: FieldReader): boolean {
    if (!this.takes(OBJECT)) return false;
    fields.clear();
    do {
      const key = this.takes(QUOTE) ? this.key() : null;
      if (key === null || !this.takes(COLON)) return false;
      const value = this.takes(QUOTE) ? this.string() : this.integer();
      if (value === null) return false;
      fields.set(key, value);
    } while (this.takes(COMMA));
    return this.takes(END_OF_OBJECT);
  }

  private key(): string | number | null {
    const start = this.at;
    const id = this.integer();
    if (id !== null && this.bytes[this.at++] === QUOTE) return id;
    this.at = start;
    return this.string();
  }

  private integer(): number | null {
    const { bytes, at: start } = this;
    let value = 0;
    let at = start;
    for (; bytes[at] >= ZERO && bytes[at] <= NINE; at++) value = value * 10 + bytes[at] - ZERO;
    this.at = at;
    const digits = at - start;
    return digits === 0 || digits > MAX_DIGITS || (digits > 1 && bytes[start] === ZERO) ? null : value;
  }

  /** From after its opening quote. */
  private string(): string | null {
    const { bytes, at: start } = this;
    for (let at = start; bytes[at] >= SPACE && bytes[at] !== BACKSLASH; at++) {
      if (bytes[at] !== QUOTE) continue;
      this.at = at + 1;
      return textAt(bytes, start, at);
    }
    return null;
  }
}

/**
 * Fills `fields` with each flow in turn. Gives null if that was the whole body, or else the number of flows that it
 * has handed over, after which a full parser must go on.
 */
export function readFlatJson(body: Buffer, fields: FieldReader, onRecord: () => void): number | null {
  const input = new Scanner(body);
  if (!input.takes(ARRAY)) {
    if (!input.object(fields) || input.at !== body.length) return 0;
    onRecord();
    return null;
  }
  let taken = 0;
  do {
    if (!input.object(fields)) return taken;
    onRecord();
    taken++;
  } while (input.takes(COMMA));
  return input.takes(END_OF_ARRAY) && input.at === body.length ? null : taken;
}
