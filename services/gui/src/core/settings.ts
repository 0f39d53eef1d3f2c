import { PREFIX } from './page.js';

// Choices that belong to one browser. They are cookies, so that the server formats numbers to match.

const YEAR_SECONDS = 365 * 86_400;

export type Theme = 'light' | 'dark';
export type Units = 'bits' | 'bytes';

export const systemDarkMode = matchMedia('(prefers-color-scheme: dark)');

function readSetting(name: string): string | undefined {
  return new RegExp(`(?:^|; )wiretop_${name}=(\\w+)`).exec(document.cookie)?.[1];
}

export function writeSetting(name: 'theme' | 'units', value: string): void {
  document.cookie = `wiretop_${name}=${value}; path=${PREFIX || '/'}; max-age=${YEAR_SECONDS}; samesite=lax`;
}

export function currentUnits(): Units {
  return readSetting('units') === 'bytes' ? 'bytes' : 'bits';
}

export function currentTheme(): Theme {
  const chosen = readSetting('theme');
  if (chosen === 'light' || chosen === 'dark') return chosen;
  return systemDarkMode.matches ? 'dark' : 'light';
}

export function applyTheme(): void {
  document.documentElement.dataset.bsTheme = currentTheme();
}
