import type { z } from 'zod';

/** Null for text that is not JSON, or not of that shape. */
export function parseJsonAs<Value>(schema: z.ZodType<Value>, text: string): Value | null {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return null;
  }
}

/** For JSON from other programs. */
export const MAX_JSON_DEPTH = 32;

const [QUOTE, BACKSLASH, ARRAY, END_OF_ARRAY, OBJECT, END_OF_OBJECT, COMMA] = Buffer.from('"\\[]{},');

/**
 * How deep JSON nests, and about how many values it holds. This costs no memory, where JSON.parse takes up to 30 times
 * the size of its text, and JSON.stringify runs out of stack.
 */
export function measureJson(bytes: Uint8Array): { depth: number; values: number } {
  let [open, depth, values] = [0, 0, 1];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === ARRAY || byte === OBJECT) {
      depth = Math.max(depth, ++open);
      values++;
    } else if (byte === END_OF_ARRAY || byte === END_OF_OBJECT) open--;
    else if (byte === COMMA) values++;
  }
  return { depth, values };
}
