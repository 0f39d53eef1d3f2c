import { QueryError } from '../contracts/query-error.js';
import type { Network } from '../net/cidr.js';
import type { FieldOfType } from './fields.js';

/** What a filter is applied to. */
export type Subject = 'flow' | 'host';

/** The end of a flow that a test looks at. */
export type Side = 'client' | 'server' | 'either';

/** An end may be infinite. `open` leaves out both ends. */
export interface Range {
  low: number;
  high: number;
  open: boolean;
}

/** In lower case. With `glob`, `*` stands for any text and `?` for one character. */
export interface TextPattern {
  text: string;
  glob: boolean;
}

interface TestBase {
  side: Side;
  /** Where the test starts in the text, from 1. */
  column: number;
}

/** Holds if the field matches any one of the values. A fact that is unknown matches none. */
export type Test = TestBase &
  (
    | { kind: 'address'; field: FieldOfType<'address'>; networks: Network[] }
    | { kind: 'number'; field: FieldOfType<'number'>; ranges: Range[] }
    | { kind: 'text'; field: FieldOfType<'text'>; patterns: TextPattern[] }
    | { kind: 'flag'; field: FieldOfType<'flag'> }
  );

/** An `and` of no terms matches everything. */
export type Filter = Test | { kind: 'and' | 'or'; terms: Filter[] } | { kind: 'not'; term: Filter };

export function combine(kind: 'and' | 'or', terms: Filter[]): Filter {
  return terms.length === 1 ? terms[0] : { kind, terms };
}

export function negate(term: Filter): Filter {
  return { kind: 'not', term };
}

export function filterError(message: string, column: number): QueryError {
  return new QueryError('bad-request', `${message} (column ${column})`, column);
}
