// How a function is offered to scripts. The same declaration checks its arguments and writes its reference entry.
import { runOf, type Run } from '../run.js';
import { toBytes } from '../vm/bytes.js';
import { lua } from '../vm/fengari.js';
import { numberToText, parseNumber } from '../vm/numbers.js';
import { argument, badArgument, push } from '../vm/stack.js';
import { Tag, type NativeFunction, type State, type Value } from '../vm/types.js';
import { bytesOf, fromLua, isString, toLua } from '../vm/values.js';

const WRONG = Symbol('wrong type');

export interface Parameter<Type> {
  /** What an error message says was expected. */
  expected: string;
  optional?: boolean;
  /** Takes this argument and all later ones. */
  variadic?: boolean;
  read(value: Value, L: State, position: number): Type | typeof WRONG;
}

export const text: Parameter<string> = {
  expected: 'string',
  read: (value) =>
    value.type === Tag.number ? numberToText(value.value as number) : isString(value) ? String(fromLua(value)) : WRONG,
};

/** A string that need not be UTF-8. */
export const bytes: Parameter<Uint8Array> = {
  expected: 'string',
  read: (value) =>
    value.type === Tag.number ? toBytes(numberToText(value.value as number)) : isString(value) ? bytesOf(value) : WRONG,
};

export const number: Parameter<number> = {
  expected: 'number',
  read: (value) =>
    value.type === Tag.number
      ? (value.value as number)
      : ((isString(value) ? parseNumber(String(fromLua(value))) : undefined) ?? WRONG),
};

export const flag: Parameter<boolean> = {
  expected: 'boolean',
  read: (value) => (value.type === Tag.boolean ? Boolean(value.value) : WRONG),
};

/** A table with named fields, converted. */
export const fields: Parameter<Record<string, unknown>> = {
  expected: 'table',
  read: (value) => (value.type === Tag.table ? { ...(fromLua(value) as object) } : WRONG),
};

/** A table as it is, functions included. */
export const luaTable: Parameter<Value> = {
  expected: 'table',
  read: (value, L) => (value.type === Tag.table ? toLua(L, value) : WRONG),
};

/** Any value, as it is. */
export const luaValue: Parameter<Value> = { expected: 'value', read: (value, L) => toLua(L, value) };

export const anything: Parameter<unknown> = { expected: 'value', read: (value) => fromLua(value) };

export function optional<Type>(parameter: Parameter<Type>): Parameter<Type | undefined> {
  return {
    ...parameter,
    optional: true,
    read: (value, L, position) => (value.type === Tag.nil ? undefined : parameter.read(value, L, position)),
  };
}

export function several<Type>(parameter: Parameter<Type>): Parameter<Type[]> {
  return {
    expected: parameter.expected,
    variadic: true,
    read(_, L, first) {
      const count = Math.max(0, lua.lua_gettop(L) - first + 1);
      const values = Array.from({ length: count }, (_, i) => parameter.read(argument(L, first + i), L, first + i));
      return values.includes(WRONG) ? WRONG : (values as Type[]);
    },
  };
}

/** More than one result. */
export class Results {
  readonly values: unknown[];
  constructor(...values: unknown[]) {
    this.values = values;
  }
}

type Parameters = Record<string, Parameter<unknown>>;
type Arguments<Given extends Parameters> = {
  [Name in keyof Given]: Given[Name] extends Parameter<infer Type> ? Exclude<Type, typeof WRONG> : never;
};

export interface Binding<Given extends Parameters = Parameters> {
  /** With its table: `interface.getStats`. */
  name: string;
  /** Other spellings, in the same table. */
  aliases?: string[];
  params?: Given;
  /** One table cell of Markdown. */
  doc: string;
  /** A bad argument raises. Otherwise the call returns nothing, as in ntopng. Always so in `wiretop`. */
  strict?: boolean;
  /** The result is converted by `toLua`. An exception becomes a Lua error. */
  call(args: Arguments<Given>, run: Run, L: State): unknown;
}

/** The bindings of one file, under one heading of the reference. */
export interface Subject {
  title: string;
  bindings: Binding[];
}

export const bind = <Given extends Parameters>(binding: Binding<Given>): Binding => binding;

export function nativeFunctionOf(binding: Binding): NativeFunction {
  const parameters = Object.entries(binding.params ?? {});
  const strict = binding.strict ?? binding.name.startsWith('wiretop.');
  return (L) => {
    const args: Record<string, unknown> = {};
    for (const [index, [name, parameter]] of parameters.entries()) {
      args[name] = parameter.read(argument(L, index + 1), L, index + 1);
      if (args[name] === WRONG) return strict ? badArgument(L, index + 1, `${parameter.expected} expected`) : 0;
    }
    const result = binding.call(args, runOf(L), L);
    return result instanceof Results ? push(L, ...result.values) : push(L, result);
  };
}
