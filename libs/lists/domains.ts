import { domainToASCII } from 'node:url';

/** Adblock's `||name^`, a wildcard, a scheme or a leading dot may surround a name; a port or a lone slash may follow. */
const WRAPPED = /^(?:\|\||\*\.|\.|[a-z]+:\/\/)?([^\s/^:]+?)\.?(?::\d+)?[/^]?$/i;
const PLAIN = /^(?:[a-z\d_-]{1,63}\.)+[a-z][a-z\d-]{1,62}$/;

/** A domain of two labels or more, in lower-case ASCII, from any of the ways that lists write one. Null otherwise. */
export function parseDomain(text: string): string | null {
  if (PLAIN.test(text)) return text;
  const name = domainToASCII(WRAPPED.exec(text)?.[1] ?? '');
  return PLAIN.test(name) ? name : null;
}

/** The value of a name or of the nearest domain above it. */
export function findDomain<Value>(domains: ReadonlyMap<string, Value>, name: string): Value | undefined {
  if (domains.size === 0) return undefined;
  let rest = (name.endsWith('.') ? name.slice(0, -1) : name).toLowerCase();
  for (let dot = rest.indexOf('.'); dot >= 0; dot = rest.indexOf('.')) {
    const value = domains.get(rest);
    if (value !== undefined) return value;
    rest = rest.slice(dot + 1);
  }
  return undefined;
}
