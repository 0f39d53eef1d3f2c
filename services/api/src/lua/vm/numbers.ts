// Numbers as text, the way C's printf and strtod treat doubles.

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?$/i;
const PLAIN_INTEGER_LIMIT = 1e14;
const MAX_JS_DIGITS = 100;

export function parseNumber(text: string): number | undefined {
  const trimmed = text.trim();
  if (DECIMAL.test(trimmed)) return Number(trimmed);
  const [, sign, whole, fraction = '', exponent = '0'] = HEXADECIMAL.exec(trimmed) ?? [];
  if (whole === undefined) return undefined;
  const magnitude = parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  return sign === '-' ? -magnitude : magnitude;
}

/** On an exact tie JavaScript rounds up and C to the even digit. Keeps `rounded` unless C would have cut instead. */
function toEven(rounded: string, write: (digits: number) => string, digits: number): string {
  if (digits >= MAX_JS_DIGITS || !/[02468]\.?5(e|$)/.test(write(digits + 1))) return rounded;
  const [mantissa = '', exponent] = write(MAX_JS_DIGITS).split('e');
  const cut = mantissa.length - MAX_JS_DIGITS + digits;
  if (!/^50*$/.test(mantissa.slice(cut))) return rounded;
  return mantissa.slice(0, cut).replace(/\.$/, '') + (exponent ? `e${exponent}` : '');
}

/** `%.Nf` of a finite number that is not negative. */
export function fixed(magnitude: number, digits: number): string {
  // From 1e21 on, toFixed writes an exponent.
  if (magnitude >= 1e21) return BigInt(magnitude).toString() + (digits > 0 ? `.${'0'.repeat(digits)}` : '');
  return toEven(magnitude.toFixed(Math.min(digits, MAX_JS_DIGITS)), (more) => magnitude.toFixed(more), digits);
}

/** `%.Ne` of a finite number that is not negative. */
export function exponential(magnitude: number, digits: number): string {
  const rounded = magnitude.toExponential(Math.min(digits, MAX_JS_DIGITS));
  return toEven(rounded, (more) => magnitude.toExponential(more), digits).replace(/e([+-])(\d)$/, 'e$10$2');
}

/** `%.Ng` of a finite number that is not negative. */
export function general(magnitude: number, precision: number, keepZeros = false): string {
  const digits = Math.max(precision, 1);
  const scientific = exponential(magnitude, digits - 1);
  const exponent = Number(scientific.slice(scientific.indexOf('e') + 1));
  const text = exponent < -4 || exponent >= digits ? scientific : fixed(magnitude, digits - 1 - exponent);
  return keepZeros || !text.includes('.') ? text : text.replace(/\.?0*(e.*)?$/, '$1');
}

export const isNegative = (n: number): boolean => n < 0 || Object.is(n, -0);

/** What `tostring` gives: `%.14g`. */
export function numberToText(n: number): string {
  if (Number.isInteger(n) && Math.abs(n) < PLAIN_INTEGER_LIMIT) return Object.is(n, -0) ? '-0' : String(n);
  if (Number.isNaN(n)) return 'nan';
  const shortest = String(n);
  if (shortest.length <= 14 && Math.abs(n) >= 1e-4 && Math.abs(n) < PLAIN_INTEGER_LIMIT) return shortest;
  return (n < 0 ? '-' : '') + (Number.isFinite(n) ? general(Math.abs(n), 14) : 'inf');
}
