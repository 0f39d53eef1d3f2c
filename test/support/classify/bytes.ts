export type Part = Buffer | string | number[];

/** Joins buffers, Latin-1 text and lists of byte values. */
export const bytes = (...parts: Part[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));

export const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');

export function be(width: number, value: number) {
  const field = Buffer.alloc(width);
  field.writeUIntBE(value, 0, width);
  return field;
}

export const words = (...values: number[]) => bytes(...values.map((value) => be(2, value)));

/** The parts, after their length in `width` bytes. */
export const sized = (width: number, ...parts: Part[]) => bytes(be(width, bytes(...parts).length), ...parts);

export const filler = (length: number) => Buffer.from(Array.from({ length }, (_, at) => (at * 151 + 89) & 0xff));
