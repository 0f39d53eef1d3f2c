import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchDir } from '../../test/support/cli.js';
import { contentLines } from '../text/user-file.js';
import { Blocklist } from './blocklist.js';
import { DomainCategories } from './categories.js';
import { parseListSource } from './list-source.js';

const read = (text) => Blocklist.read('list', contentLines(text));

it.each([
  ['192.0.2.7', '192.0.2.7'],
  ['192.0.2.7/32\t5 # seen on 5 lists', '192.0.2.7'],
  ['"192.0.2.7","botnet"', '192.0.2.7'],
  ['192.0.2.1, 192.0.2.7', '192.0.2.7'],
  ['192.0.2.0/24 ; SBL1', '192.0.2.0/24'],
  ['192.0.2.0 255.255.255.0', '192.0.2.0/24'],
  ['2001:DB8:0::7', '2001:db8::7'],
  ['Bad.Example.', 'bad.example'],
  ['0.0.0.0 other.example bad.example', 'bad.example'],
  ['||bad.example^', 'bad.example'],
  ['*.bad.example', 'bad.example'],
  ['https://bad.example/', 'bad.example'],
  ['bücher.example', 'xn--bcher-kva.example'],
])('a blocklist reads %s', async (line, entry) => {
  const list = await read(`; head\n! head\n127.0.0.1 localhost\n${line}`);
  const found = ['192.0.2.7', '2001:db8::7'].flatMap((ip) => [list.findAddress(ip), list.findNetwork(ip)]);
  found.push(list.findDomain('www.bad.example'), list.findDomain('xn--bcher-kva.example'));
  expect([found.filter(Boolean), list.bad.count]).toEqual([[entry], 0]);
});

it.each(['192.0.2.300', '192.0.2.0/33', '192.0.2.1 - 192.0.2.9', 'com', 'https://good.example/bad/page'])(
  'a blocklist skips %s, and says where it is',
  async (line) => {
    const list = await read(`# head\n${line}`);
    expect(list.counts).toEqual({ addresses: 0, networks: 0, domains: 0 });
    expect(list.bad.first).toContain(`list:2: "${line}"`);
  },
);

it('names a list after its file unless it is given a name', () => {
  const names = ['/lists/drop.txt', 'Spam=drop.txt', 'https://lists.example/v4.netset?key=a=b'].map(parseListSource);
  expect(names.map(({ name }) => name)).toEqual(['drop', 'Spam', 'v4']);
  expect(() => parseListSource('ftp://lists.example/a')).toThrow('expected a file');
});

it('reads a folder of categories, where the nearest domain wins', async () => {
  const folder = scratchDir();
  const files = {
    'Ads.txt': Buffer.from('\ufeffads.news.example\r\n', 'utf16le'),
    'news/domains': 'news.example\n192.0.2.1\n',
    'more.txt': 'shop.example, Online shops, a remark\n[Social media]\nchat.example\n???\n',
    'README.md': 'see.example',
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const categories = await DomainCategories.read(folder);
  const names = ['x.ads.news', 'www.news', 'shop', 'chat', 'see'].map((name) => categories.of(`${name}.example`));
  expect(names).toEqual(['Ads', 'news', 'Online shops', 'Social media', undefined]);
  expect(categories.problems).toEqual([expect.stringContaining('more.txt:4: "???"')]);
});

it('spells out control characters in the heading of a category', async () => {
  const path = join(scratchDir(), 'list');
  writeFileSync(path, '[Ga\x1b[2Jmes]\nplay.example');
  expect((await DomainCategories.read(path)).of('play.example')).toBe('Ga\\u001b[2Jmes');
});
