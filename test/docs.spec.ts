import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../cli/command-list.js';
import { OPTIONS } from '../libs/options/options.js';
import { OptionReader } from '../libs/options/parse.js';
import { installPath } from '../libs/runtime/install.js';

const DOCS = readdirSync(installPath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS];
const CODE_BLOCK = /^```(\w*)\n([^]*?)^```$/gm;
/** What comes before the arguments, in each way to start wiretop that the manual shows. */
const LAUNCH = /(?:^|\| )(?:sudo )?(?:wiretop|node bin\/wiretop\.js|npm start --|docker run .*? wiretop) (.*)/;
const SOURCE_PATH = /`((?:cli|data|deploy|k8s|libs|services|test)\/[\w./-]+)`/g;

const read = (page) => readFileSync(installPath(page), 'utf8');
const prose = (page) => read(page).replace(CODE_BLOCK, '');
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const linksOf = (page) => captures(prose(page), /\]\((?!https?:)([^)\s]+)\)/g);

/** As GitHub makes them. */
function anchorsOf(page) {
  return captures(prose(page), /^#+ (.*)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(installPath(target)) && (!anchor || anchorsOf(target).includes(anchor));
}

/** The words of a shell line, up to a comment, pipe or redirection. */
function shellWords(line) {
  const words = line.match(/'[^']*'|"[^"]*"|\S+/g);
  const end = words.findIndex((word) => /^[#|<>]/.test(word));
  return words.slice(0, end < 0 ? undefined : end).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
}

function commandLinesOf(page) {
  return [...read(page).matchAll(CODE_BLOCK)]
    .filter(([, language]) => language === 'sh')
    .flatMap(([, , code]) => code.split('\n'))
    .flatMap((line) => LAUNCH.exec(line)?.[1] ?? [])
    .map(shellWords);
}

describe.each(PAGES)('%s', (page) => {
  it('links to pages and headings that exist', () => {
    expect(linksOf(page).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
  });

  it('names source files and npm scripts that exist', () => {
    const { scripts } = JSON.parse(read('package.json'));
    const paths = captures(prose(page), SOURCE_PATH).filter((path) => !existsSync(installPath(path)));
    const names = captures(read(page), /npm run ([\w:]+)/g).filter((name) => !(name in scripts));
    expect([...paths, ...names]).toEqual([]);
  });
});

it('the README lists every page of the manual', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(DOCS));
});

describe('the command lines that the manual shows', () => {
  const lines = PAGES.flatMap((page) => commandLinesOf(page).map((words) => ({ page, words, line: words.join(' ') })));

  it('are found', () => expect(lines.length).toBeGreaterThan(PAGES.length));

  it.each(lines)('parse without a warning: $line, in $page', async ({ words }) => {
    const name = Object.hasOwn(COMMANDS, words[0]) ? words[0] : 'all';
    const { default: command } = await import(`../cli/commands/${name}.ts`);
    const reader = new OptionReader({ ...OPTIONS, ...command.options });
    const positionals = reader.readArguments(name === 'all' ? words : words.slice(1));
    expect(reader.warnings).toEqual([]);
    // Where a command takes no words of its own, one can only be a configuration file.
    if (!command.positionals) expect(positionals.filter((word) => !word.endsWith('.conf'))).toEqual([]);
  });
});
