// Writes docs/lua-reference.md. `npx vitest run reference -u` brings the file up to date.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPath } from '../../../../../libs/runtime/install.js';
import type { Binding } from './binding.js';
import { REQUEST_REFERENCE } from './request.js';
import { SUBJECTS } from './subjects.js';

const MODULES_DIR = installPath('services/gui/scripts/lua/modules');
/** A `---` comment and the function that follows it. */
const DOCUMENTED = /^--- (.+(?:\n---.*)*)\nfunction ([\w.:]+\(.*?\))/gm;

type Row = [name: string, doc: string];

function section(title: string, heading: string, rows: Row[], introduction = ''): string {
  const lines = rows.map(([name, doc]) => `| ${name} | ${doc.replaceAll('|', '\\|')} |`);
  return [
    `## ${title}\n`,
    ...(introduction ? [`${introduction}\n`] : []),
    `| ${heading} | Gives |`,
    '|---|---|',
    ...lines,
  ].join('\n');
}

function rowOf({ name, aliases = [], params = {}, doc }: Binding): Row {
  const list = Object.entries(params).map(([param, { optional, variadic }]) =>
    variadic ? '...' : optional ? `[${param}]` : param,
  );
  const others = aliases.map((alias) => `, or \`${alias}\``).join('');
  return [`\`${name}(${list.join(', ')})\`${others}`, doc];
}

function moduleSection(file: string): string {
  const source = readFileSync(join(MODULES_DIR, file), 'utf8');
  const unwrap = (comment: string): string => comment.replace(/\n-+/g, '');
  const rows = [...source.matchAll(DOCUMENTED)].map(([, doc, signature]): Row => [`\`${signature}\``, unwrap(doc)]);
  const title = `Module \`${file.replace(/\.lua$/, '').replaceAll('/', '.')}\``;
  const introduction = unwrap(/^-- (.+(?:\n-- .*)*)/.exec(source)?.[1] ?? '');
  return rows.length > 0 ? section(title, 'Function', rows, introduction) : `## ${title}\n\n${introduction}`;
}

export function reference(): string {
  const modules = readdirSync(MODULES_DIR, { recursive: true, encoding: 'utf8' });
  const sections = [
    '# Lua reference',
    'Generated from the bindings and modules by `npx vitest run reference -u`. [Lua scripts](lua.md) is the guide.',
    'Call functions with a dot. `interface` acts on the selected interface. In `interface` and `ntop`, an argument of ' +
      'the wrong type returns nothing.\nDotted keys are flat strings, as in `host["bytes.sent"]`, and `a.{x,y}` stands ' +
      'for `a.x` and `a.y`.',
    section(
      'The request',
      'Name',
      Object.entries(REQUEST_REFERENCE).map(([name, doc]): Row => [`\`${name}\``, doc]),
    ),
    ...SUBJECTS.map(({ title, bindings }) => section(title, 'Function', bindings.map(rowOf))),
    ...modules
      .filter((file) => /^(?!ui\/|endpoints\/).*\.lua$/.test(file))
      .sort()
      .map(moduleSection),
  ];
  return `${sections.join('\n\n')}\n`;
}
