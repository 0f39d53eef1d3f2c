// os.date and os.time in the C locale. fengari's own ignore `!` in formats.
import { lauxlib } from '../vm/fengari.js';
import { isAbsent, push, raise, tableArgument, textArgument } from '../vm/stack.js';
import type { State } from '../vm/types.js';
import { fromLua } from '../vm/values.js';

const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAY_MS = 86_400_000;

const SHORTHANDS: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

type Fields = Record<'year' | 'month' | 'day' | 'hour' | 'min' | 'sec' | 'wday' | 'yday', number>;

/** @param clock A date whose UTC fields are what the wall clock shows. */
function fieldsOf(clock: Date): Fields {
  const year = clock.getUTCFullYear();
  return {
    year,
    month: clock.getUTCMonth() + 1,
    day: clock.getUTCDate(),
    hour: clock.getUTCHours(),
    min: clock.getUTCMinutes(),
    sec: clock.getUTCSeconds(),
    wday: clock.getUTCDay() + 1,
    yday: Math.floor((clock.getTime() - Date.UTC(year, 0, 1)) / DAY_MS) + 1,
  };
}

const pad = (n: number, width = 2, filler = '0'): string => String(Math.floor(n)).padStart(width, filler);

/** @param offset Minutes east of UTC. */
function conversions(seconds: number, offset: number): Record<string, string | number> {
  const clock = new Date((seconds + offset * 60) * 1000);
  const { year, month, day, hour, min, sec, wday, yday } = fieldsOf(clock);
  const daysSinceMonday = (wday + 5) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = fieldsOf(new Date(clock.getTime() + (3 - daysSinceMonday) * DAY_MS));
  const zone = (offset < 0 ? '-' : '+') + pad(Math.abs(offset) / 60) + pad(Math.abs(offset) % 60);
  return {
    ...{ A: DAYS[wday - 1], a: DAYS[wday - 1].slice(0, 3), B: MONTHS[month - 1], b: MONTHS[month - 1].slice(0, 3) },
    ...{ Y: year, y: pad(year % 100), C: pad(year / 100), m: pad(month), d: pad(day), e: pad(day, 2, ' ') },
    ...{ H: pad(hour), k: pad(hour, 2, ' '), I: pad(hour % 12 || 12), l: pad(hour % 12 || 12, 2, ' ') },
    ...{ M: pad(min), S: pad(sec), s: seconds, p: hour < 12 ? 'AM' : 'PM', P: hour < 12 ? 'am' : 'pm' },
    ...{ j: pad(yday, 3), w: wday - 1, u: daysSinceMonday + 1, G: thursday.year, V: pad((thursday.yday + 6) / 7) },
    ...{ U: pad((yday + 7 - wday) / 7), W: pad((yday + 6 - daysSinceMonday) / 7) },
    ...{ z: zone, Z: offset === 0 ? 'UTC' : zone, n: '\n', t: '\t', '%': '%' },
  };
}

function isSummerTime(instant: Date): boolean {
  const offsets = [0, 6].map((month) => new Date(instant.getFullYear(), month, 1).getTimezoneOffset());
  return instant.getTimezoneOffset() < Math.max(...offsets);
}

export function date(L: State): number {
  const given = isAbsent(L, 1) ? '%c' : textArgument(L, 1);
  const seconds = lauxlib.luaL_optinteger(L, 2, Math.floor(Date.now() / 1000));
  const instant = new Date(seconds * 1000);
  if (Number.isNaN(instant.getTime())) return push(L, null);
  const utc = given.startsWith('!');
  const format = utc ? given.slice(1) : given;
  const offset = utc ? 0 : -instant.getTimezoneOffset();
  if (format === '*t') {
    return push(L, { ...fieldsOf(new Date((seconds + offset * 60) * 1000)), isdst: !utc && isSummerTime(instant) });
  }
  const values = conversions(seconds, offset);
  const expanded = format.replace(/%(.)/g, (whole, letter: string) => SHORTHANDS[letter] ?? whole);
  return push(
    L,
    expanded.replace(/%(.)/g, (whole, letter: string) => String(values[letter] ?? whole)),
  );
}

export function time(L: State): number {
  if (isAbsent(L, 1)) return push(L, Math.floor(Date.now() / 1000));
  const table = fromLua(tableArgument(L, 1)) as Record<string, unknown>;
  const field = (name: string, fallback?: number): number => {
    const value = Number(table[name] ?? fallback);
    return Number.isNaN(value) ? raise(L, `field '${name}' missing in date table`) : value;
  };
  const day = [field('year'), field('month') - 1, field('day')] as const;
  const seconds = new Date(...day, field('hour', 12), field('min', 0), field('sec', 0)).getTime() / 1000;
  return push(L, Number.isNaN(seconds) ? null : seconds);
}
