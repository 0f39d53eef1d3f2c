import { createParamDecorator, SetMetadata, type CustomDecorator } from '@nestjs/common';
import type { Request } from 'express';
import type { z } from 'zod';
import { HttpError } from './http-error.js';

export type InputPlace = 'params' | 'query' | 'body';
export type RouteInputs = Partial<Record<InputPlace, z.ZodType>>;

export interface RouteDescription {
  summary: string;
  /** The schema of the JSON answer, or the media types of another kind. Absent for an empty answer. */
  returns?: z.ZodType | string[];
}

export const INPUTS = 'wiretop:inputs';
export const DESCRIPTION = 'wiretop:description';

/** Parses with a schema, or refuses with a message that names each bad field. */
export function validated<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, 5).map(({ path, message }) => [...path, ` ${message}`].join(':').trim());
  throw new HttpError('bad-request', faults.join('; '));
}

function inputOf(request: Request, place: InputPlace): unknown {
  const input: unknown = request[place] ?? {};
  if (typeof input !== 'object' || input === null || Array.isArray(input)) return input;
  // A form sends the boxes that were left empty.
  const isNoise = ([key, value]: [string, unknown]): boolean => key === 'csrf' || (place === 'query' && value === '');
  return Object.fromEntries(Object.entries(input).filter((entry) => !isNoise(entry)));
}

/**
 * Gives a handler a checked part of the request, and puts its schema in the OpenAPI document:
 * `@Valid('query', schema) query: z.infer<typeof schema>`. Path and query values arrive as text, so use `z.coerce`.
 */
export function Valid(place: InputPlace, schema: z.ZodType): ParameterDecorator {
  const inject = createParamDecorator((_: unknown, context) =>
    validated(schema, inputOf(context.switchToHttp().getRequest<Request>(), place)),
  )();
  return (target, method, index) => {
    const handler = (target as Record<string | symbol, object>)[method as string];
    Reflect.defineMetadata(INPUTS, { ...Reflect.getMetadata(INPUTS, handler), [place]: schema }, handler);
    inject(target, method, index);
  };
}

/** What a route does and returns, for the OpenAPI document. A test requires it of every route under /api/v1. */
export function Describe(summary: string, returns?: RouteDescription['returns']): CustomDecorator {
  return SetMetadata(DESCRIPTION, { summary, returns } satisfies RouteDescription);
}
