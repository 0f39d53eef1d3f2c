import { basename, extname } from 'node:path';

/** A value of `--blocklist`. */
export interface ListSource {
  name: string;
  /** A path, or an HTTP or HTTPS URL. */
  location: string;
}

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location);

/** A URL without its password and its query, which may hold a key. */
export function shownLocation(location: string): string {
  if (!isUrl(location)) return location;
  const { origin, pathname } = new URL(location);
  return origin + pathname;
}

export const stemOf = (path: string): string => basename(path, extname(path));

/** Reads `[NAME=]PATH` or `[NAME=]URL`. */
export function parseListSource(text: string): ListSource {
  const [, name, location = ''] = /^(?:([^=/:]+)=)?(.*)$/s.exec(text.trim()) ?? [];
  if (location === '' || (location.includes('://') && !(isUrl(location) && URL.canParse(location)))) {
    throw new Error('expected a file, or an http:// or https:// URL');
  }
  return { name: name?.trim() ?? stemOf(shownLocation(location)), location };
}
