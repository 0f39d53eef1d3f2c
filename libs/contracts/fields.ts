// The kinds of field that answers are made of.
import { z } from 'zod';

export const count = z.number();
export const textOrNull = z.string().nullable();
export const numberOrNull = z.number().nullable();
