// `math` and `bit`.
import { lauxlib, lua } from '../vm/fengari.js';
import { functionsOf, isAbsent, pick, push } from '../vm/stack.js';
import type { Library, NativeFunction, State } from '../vm/types.js';

const original = functionsOf('math');

const number = (L: State, index: number): number => lauxlib.luaL_checknumber(L, index);
const unary =
  (compute: (x: number) => unknown): NativeFunction =>
  (L) =>
    push(L, compute(number(L, 1)));
const binary =
  (compute: (x: number, y: number) => unknown): NativeFunction =>
  (L) =>
    push(L, compute(number(L, 1), number(L, 2)));
const fold =
  (combine: (x: number, y: number) => number, convert = (x: number): number => x): NativeFunction =>
  (L) => {
    let result = convert(number(L, 1));
    for (let i = 2; i <= lua.lua_gettop(L); i++) result = combine(result, convert(number(L, i)));
    return push(L, result);
  };

function frexp(L: State): number {
  const x = number(L, 1);
  if (x === 0 || !Number.isFinite(x)) return push(L, x, 0);
  let exponent = Math.floor(Math.log2(Math.abs(x)));
  if (Math.abs(x) >= 2 ** exponent) exponent++;
  return push(L, x / 2 / 2 ** (exponent - 1), exponent);
}

function modf(L: State): number {
  const x = number(L, 1);
  return push(L, Math.trunc(x), Math.abs(x) === Infinity ? 0 : x % 1);
}

function random(L: State): number {
  const count = lua.lua_gettop(L);
  const [low, high] = count > 1 ? [number(L, 1), number(L, 2)] : [1, count > 0 ? number(L, 1) : 0];
  lua.lua_settop(L, 0);
  original.random!(L);
  const fraction = number(L, 1);
  return push(L, count === 0 ? fraction : Math.floor(fraction * (high - low + 1)) + low);
}

const SAME_AS_JAVASCRIPT = 'abs acos asin atan ceil cos cosh exp floor log10 sin sinh sqrt tan tanh';

export const mathLibrary = {
  ...Object.fromEntries(SAME_AS_JAVASCRIPT.split(' ').map((name) => [name, unary(Math[name as 'abs'])])),
  ...pick(original, 'deg log rad randomseed'),
  atan2: binary(Math.atan2),
  fmod: binary((x, y) => x % y),
  frexp,
  huge: Infinity,
  ldexp: binary((x, exponent) => x * 2 ** exponent),
  max: fold(Math.max),
  min: fold(Math.min),
  mod: binary((x, y) => x % y),
  modf,
  pi: Math.PI,
  pow: binary(Math.pow),
  random,
};

const toBit = (x: number): number => Math.round(x) | 0;
const bitwise = (compute: (x: number, y: number) => number): NativeFunction =>
  binary((x, y) => compute(toBit(x), toBit(y)) | 0);

function tohex(L: State): number {
  const width = isAbsent(L, 2) ? 8 : toBit(number(L, 2));
  const digits = (toBit(number(L, 1)) >>> 0)
    .toString(16)
    .padStart(8, '0')
    .slice(8 - Math.min(8, Math.abs(width)));
  return push(L, width < 0 ? digits.toUpperCase() : digits);
}

/** LuaJIT's `bit`: results are signed 32-bit numbers. */
export const bitLibrary: Library = {
  arshift: bitwise((x, n) => x >> n),
  band: fold((x, y) => x & y, toBit),
  bnot: unary((x) => ~toBit(x)),
  bor: fold((x, y) => x | y, toBit),
  bswap: unary((x) => (x << 24) | ((x & 0xff00) << 8) | ((x >>> 8) & 0xff00) | (x >>> 24)),
  bxor: fold((x, y) => x ^ y, toBit),
  lshift: bitwise((x, n) => x << n),
  rol: bitwise((x, n) => (x << n) | (x >>> (32 - n))),
  ror: bitwise((x, n) => (x >>> n) | (x << (32 - n))),
  rshift: bitwise((x, n) => x >>> n),
  tobit: unary(toBit),
  tohex,
};
