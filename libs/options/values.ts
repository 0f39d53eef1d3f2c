import { isIP } from 'node:net';
import type { OptionSpec } from './spec.js';

type Extras<Value> = Partial<OptionSpec<Value>>;

export function parseSwitch(text: string): boolean {
  if (/^(|1|true|yes|on)$/i.test(text)) return true;
  if (/^(0|false|no|off)$/i.test(text)) return false;
  throw new Error('expected no value, or true or false');
}

export function flag(help: string, extras: Extras<boolean> = {}): OptionSpec<boolean> {
  return { help, fallback: false, parse: parseSwitch, ...extras };
}

function nonEmpty(value: string): string {
  if (value === '') throw new Error('expected a value');
  return value;
}

export function text(argument: string, help: string, extras: Extras<string | null> = {}): OptionSpec<string | null> {
  return { argument, help, fallback: null, parse: nonEmpty, ...extras };
}

export function textOr(
  fallback: string,
  argument: string,
  help: string,
  extras: Extras<string> = {},
): OptionSpec<string> {
  return { argument, help, fallback, parse: nonEmpty, ...extras };
}

export function list(argument: string, help: string, extras: Extras<string[]> = {}): OptionSpec<string[]> {
  return { argument, help, fallback: [], repeats: true, parse: (value) => [nonEmpty(value)], ...extras };
}

export function parseInteger(value: string, min: number, max: number): number {
  if (!/^\d+$/.test(value) || Number(value) < min || Number(value) > max) {
    throw new Error(`expected a whole number from ${min} to ${max}`);
  }
  return Number(value);
}

export function integer(
  fallback: number,
  [min, max]: [number, number],
  help: string,
  extras: Extras<number> = {},
): OptionSpec<number> {
  return { argument: 'N', help, fallback, parse: (value) => parseInteger(value, min, max), ...extras };
}

const TABLE_SIZES = { fallback: 131_072, min: 1024, max: 16_777_216 };

/** The size of a table. One that is too small is raised, as in ntopng. */
export function tableSize(help: string, extras: Extras<number>): OptionSpec<number> {
  const { fallback, min, max } = TABLE_SIZES;
  const parse: OptionSpec<number>['parse'] = (value, warn) => {
    if (!/^\d+$/.test(value) || Number(value) >= min) return parseInteger(value, min, max);
    warn?.(`${value} is too few; using ${min}`);
    return min;
  };
  return { argument: 'N', help, fallback, parse, ...extras };
}

/** The first of `choices` is the default. */
export function choice<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
  extras: Extras<NoInfer<Choice>> = {},
): OptionSpec<Choice> {
  const parse = (value: string): Choice => {
    const found = choices.find((candidate) => candidate === value.toLowerCase());
    if (!found) throw new Error(`expected one of ${choices.join(', ')}`);
    return found;
  };
  return { argument: choices.join('|'), help, fallback: choices[0], parse, ...extras };
}

const SIZE_UNITS = 'KMGT';

/** A number of bytes, written with an optional binary unit: `512M`, `10GiB`. */
export function size(fallbackText: string, help: string): OptionSpec<number> {
  const parse = (value: string): number => {
    const match = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])i?)?B?$/i.exec(value);
    if (!match) throw new Error('expected a size such as 512M or 10G');
    const power = match[2] ? SIZE_UNITS.indexOf(match[2].toUpperCase()) + 1 : 0;
    const bytes = Math.round(Number(match[1]) * 1024 ** power);
    if (!Number.isSafeInteger(bytes)) throw new Error('expected a size below 8192T');
    return bytes;
  };
  return { argument: 'SIZE', help, fallback: parse(fallbackText), fallbackText, parse };
}

export interface ListenAddress {
  /** Null for every address. */
  address: string | null;
  /** 0 turns the listener off. */
  port: number;
}

function parseListenAddress(value: string): ListenAddress {
  const match = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d+)$/.exec(value);
  const address = match?.[1] ?? match?.[2];
  if (!match || (address && address !== 'localhost' && !isIP(address))) {
    throw new Error('expected PORT, ADDRESS:PORT or [IPV6]:PORT');
  }
  // ntopng reads ":3000" as loopback only.
  return { address: address === '' ? '127.0.0.1' : (address ?? null), port: parseInteger(match[3], 0, 65535) };
}

export function listenAddress(
  port: number,
  help: string,
  extras: Extras<ListenAddress> = {},
): OptionSpec<ListenAddress> {
  return {
    argument: '[ADDRESS:]PORT',
    help,
    fallback: { address: null, port },
    fallbackText: port === 0 ? 'off' : String(port),
    parse: parseListenAddress,
    ...extras,
  };
}
