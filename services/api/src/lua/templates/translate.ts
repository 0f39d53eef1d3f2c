// Turns a template into Lua source, line for line, so that errors name the template's own lines.
import { CompileError } from '../vm/chunks.js';

const TAG = /\{\{\{([^]*?)\}\}\}|\{\{([^]*?)\}\}|\{%([^]*?)%\}|\{#[^]*?#\}/g;
const OPENER = /\{[{%#]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\r': '\\r', '\n': '\\\n' };

const quote = (text: string): string => `"${text.replace(/[\\"\r\n]/g, (character) => ESCAPES[character]!)}"`;
const lineBreaks = (text: string): string => text.replace(/[^\n]/g, '');

type Rule = [pattern: RegExp, toLua: (...groups: string[]) => string];

const STATEMENTS: Rule[] = [
  [/^(if|elseif)\b([^]+)$/, (word, condition) => `${word} ${condition} then`],
  [/^(else|end)$/, (word) => word],
  [/^for\s+(\w+)\s+in\b([^]+)$/, (item, list) => `for _, ${item} in __each(${list}) do`],
  [/^for\b([^]+)$/, (head) => `for ${head} do`],
  [/^local\b([^]+)$/, (names) => `local ${names};`],
  [/^include\b([^]+)$/, (args) => `__include(_ENV, ${args});`],
];

function statement(code: string): string | undefined {
  for (const [pattern, toLua] of STATEMENTS) {
    const match = pattern.exec(code);
    if (match) return toLua(...match.slice(1));
  }
  return undefined;
}

/** The chunk takes the functions that write: text and an escaped value, text and a raw value; then two helpers. */
export function translateTemplate(template: string, name: string): string {
  let source = 'local __escaped, __raw, __include, __each = ...;';
  let end = 0;
  const fail = (offset: number, message: string): never => {
    throw new CompileError(`${name}:${lineBreaks(template.slice(0, offset)).length + 1}: ${message}`);
  };
  const textUpTo = (offset: number): string => {
    const text = template.slice(end, offset);
    const stray = text.search(OPENER);
    return stray < 0 ? quote(text) : fail(end + stray, `${text.slice(stray, stray + 2)} is not closed`);
  };
  for (const match of template.matchAll(TAG)) {
    const [tag, raw, escaped, code] = match;
    const text = textUpTo(match.index);
    end = match.index + tag.length;
    if (raw !== undefined) source += `__raw(${text}, (${raw}));`;
    else if (escaped !== undefined) source += `__escaped(${text}, (${escaped}));`;
    else {
      const lua = code === undefined ? '' : (statement(code.trim()) ?? fail(match.index, `unknown tag ${tag}`));
      const missingLines = lineBreaks(tag).slice(lineBreaks(lua).length);
      source += `${text === '""' ? '' : `__raw(${text});`} ${lua} ${missingLines}`;
    }
  }
  return `${source}__raw(${textUpTo(template.length)});`;
}
