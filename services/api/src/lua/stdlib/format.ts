// string.format, for doubles. Text is one character per byte throughout.
import { fromLatin1, toLatin1 } from '../vm/bytes.js';
import { allocations, lauxlib, lua } from '../vm/fengari.js';
import { exponential, fixed, general, isNegative } from '../vm/numbers.js';
import { badArgument, push, raise } from '../vm/stack.js';
import type { State } from '../vm/types.js';

const DIRECTIVE = /%([-+ #0]*)(\d{0,2})(?:\.(\d{0,2}))?([^]?)/g;
const RADIX: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };

interface Directive {
  flags: string;
  width: number;
  precision: number | undefined;
  conversion: string;
}

function pad({ flags, width }: Directive, prefix: string, body: string, mayUseZeros: boolean): string {
  if (flags.includes('-')) return (prefix + body).padEnd(width);
  if (mayUseZeros && flags.includes('0')) return prefix + body.padStart(width - prefix.length, '0');
  return (prefix + body).padStart(width);
}

function sign({ flags }: Directive, negative: boolean): string {
  if (negative) return '-';
  return flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function formatInteger(directive: Directive, n: number): string {
  const { flags, precision, conversion } = directive;
  const whole = Number.isFinite(n) ? BigInt(Math.trunc(n)) : -(2n ** 63n);
  const signed = conversion === 'd' || conversion === 'i';
  const magnitude = signed ? (whole < 0n ? -whole : whole) : BigInt.asUintN(64, whole);
  const digits = magnitude.toString(RADIX[conversion]).padStart(precision ?? 0, '0');
  const marker = flags.includes('#') && whole !== 0n ? ({ o: '0', x: '0x', X: '0x' }[conversion] ?? '') : '';
  return pad(directive, signed ? sign(directive, whole < 0n) : marker, digits, precision === undefined);
}

function formatFloat(directive: Directive, n: number): string {
  const { flags, precision = 6, conversion } = directive;
  const magnitude = Math.abs(n);
  const prefix = sign(directive, isNegative(n));
  if (!Number.isFinite(n)) return pad(directive, prefix, Number.isNaN(n) ? 'nan' : 'inf', false);
  const style = conversion.toLowerCase();
  if (style === 'g') return pad(directive, prefix, general(magnitude, precision, flags.includes('#')), true);
  return pad(directive, prefix, (style === 'e' ? exponential : fixed)(magnitude, precision), true);
}

function quoted(text: string): string {
  const escape = (character: string): string =>
    '"\\\n'.includes(character) ? `\\${character}` : `\\${String(character.charCodeAt(0)).padStart(3, '0')}`;
  return `"${text.replace(/["\\]|[^ -~\x80-\xff]/g, escape)}"`;
}

function formatArgument(L: State, index: number, directive: Directive): string {
  const { conversion, precision } = directive;
  if (conversion === 'q') return quoted(toLatin1(lauxlib.luaL_checkstring(L, index)));
  if (conversion === 'c') return pad(directive, '', String.fromCharCode(lauxlib.luaL_checkinteger(L, index)), false);
  if (conversion === 's') {
    const text = toLatin1(lauxlib.luaL_tolstring(L, index));
    lua.lua_settop(L, -2);
    return pad(directive, '', text.slice(0, precision), false);
  }
  const formatter = conversion in RADIX ? formatInteger : /[efg]/i.test(conversion) ? formatFloat : undefined;
  if (!formatter) return raise(L, `invalid option '%${conversion}' to 'format'`);
  const text = formatter(directive, lauxlib.luaL_checknumber(L, index));
  return conversion < 'a' ? text.toUpperCase() : text;
}

export function format(L: State): number {
  const count = lua.lua_gettop(L);
  let index = 1;
  const replace = (_: string, flags: string, width: string, digits: string | undefined, conversion: string): string => {
    if (conversion === '%') return '%';
    if (++index > count) badArgument(L, index, 'no value');
    const precision = digits === undefined ? undefined : Number(digits);
    const text = formatArgument(L, index, { flags, width: Number(width), precision, conversion });
    allocations.onString(text.length);
    return text;
  };
  return push(L, fromLatin1(toLatin1(lauxlib.luaL_checkstring(L, 1)).replace(DIRECTIVE, replace)));
}
