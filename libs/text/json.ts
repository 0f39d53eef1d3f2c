import type { z } from 'zod';

/** Null for text that is not JSON, or not of that shape. */
export function parseJsonAs<Value>(schema: z.ZodType<Value>, text: string): Value | null {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return null;
  }
}
