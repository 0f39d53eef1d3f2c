import { longName, type OptionSpec, type OptionTable } from './spec.js';

const WIDTH = 100;
const INDENT = ' '.repeat(6);

/** Such as `-i, --interface SOURCE`. */
export function synopsis(key: string, spec: OptionSpec<unknown>): string {
  const argument = spec.optionalArgument && spec.argument ? `[${spec.argument}]` : spec.argument;
  return `${spec.short ? `-${spec.short}, ` : ''}--${longName(key)}${argument ? ` ${argument}` : ''}`;
}

/** The default in words, or null where it is plainly "off" or "none". */
export function fallbackText({ fallback, fallbackText }: OptionSpec<unknown>): string | null {
  return fallbackText ?? (typeof fallback === 'string' || typeof fallback === 'number' ? String(fallback) : null);
}

function wrap(text: string): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - INDENT.length - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line) => INDENT + line).join('\n');
}

export function describeOptions(table: OptionTable): string {
  return Object.entries(table)
    .map(([key, spec]) => {
      const fallback = fallbackText(spec);
      return `  ${synopsis(key, spec)}\n${wrap(fallback ? `${spec.help} Default: ${fallback}.` : spec.help)}`;
    })
    .join('\n');
}

/** The same as a table in Markdown. */
export function optionsMarkdown(table: OptionTable): string {
  const cell = (text: string): string => text.replace(/[|*<]/g, '\\$&');
  const rows = Object.entries(table).map(([key, spec]) => {
    const name = synopsis(key, spec).replaceAll('|', '\\|');
    return `| \`${name}\` | ${cell(fallbackText(spec) ?? '')} | ${cell(spec.help)} |`;
  });
  return ['| Option | Default | Does |', '| --- | --- | --- |', ...rows].join('\n');
}

/** The values by long name, with secrets hidden. */
export function printableConfig(table: OptionTable, values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(table).map(([key, spec]) => [longName(key), spec.redact ? spec.redact(values[key]) : values[key]]),
  );
}
