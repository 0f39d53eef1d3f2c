import { z } from 'zod';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { HttpError } from '../http/http-error.js';

// What the alert routes share.

export const entryParams = z.object({ entry: z.string().max(64).describe('Its id') });
export type EntryParams = z.infer<typeof entryParams>;

/** A field that may be left out, null or empty, all of which give null. */
export function orNull<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | null> {
  return z.preprocess((value) => (value === '' ? null : value), schema.nullable()).default(null);
}

export const optionalLabel = orNull(labelSchema);

export function notFound(what: string, id: string): HttpError {
  return new HttpError('not-found', `there is no ${what} "${id}"`);
}
