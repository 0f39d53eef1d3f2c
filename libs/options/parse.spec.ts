import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchDir } from '../../test/support/cli.js';
import { parseRedisAddress } from '../redis/address.js';
import { OPTION_GROUPS, OPTIONS } from './options.js';
import { OptionReader } from './parse.js';

function read({ args = [], file = null, env = {} }) {
  const reader = new OptionReader(OPTIONS);
  reader.readEnvironment(env);
  if (file !== null) {
    const path = join(scratchDir(), 'wiretop.conf');
    writeFileSync(path, file);
    reader.readFile(path);
  }
  reader.readArguments(args);
  return { ...reader.values, warnings: reader.warnings };
}

it('gives no two options the same name or letter', () => {
  const rows = Object.values(OPTION_GROUPS).flatMap(Object.entries);
  const names = rows.flatMap(([key, { short }]) => (short ? [key, short] : [key]));
  expect([...new Set(names)]).toEqual(names);
});

describe('the command line', () => {
  it('lets the last value win, but gathers -i', () => {
    expect(read({ args: ['-w', '8000', '-w8080', '-i', 'a', '--interface=b', '-Fsi', 'c'] })).toMatchObject({
      httpPort: { address: null, port: 8080 },
      interface: ['a', 'b', 'c'],
      dumpFlows: true,
      dontChangeUser: true,
    });
  });

  it('wins over the file, and the file over the environment', () => {
    const env = { WIRETOP_INTERFACE: 'a; b', WIRETOP_SITE: 'env', WIRETOP_USER: 'env', WIRETOP_DATA_DIR: '' };
    expect(read({ env })).toMatchObject({ interface: ['a', 'b'], dataDir: '/var/tmp/wiretop' });
    expect(read({ env, file: '-i=c\n--site=file', args: ['-i', 'd'] })).toMatchObject({
      interface: ['d'],
      site: 'file',
      user: 'env',
    });
  });

  it.each([
    [['--dump-flow'], 'unknown option --dump-flow. Did you mean --dump-flows?'],
    [['-X', 'few'], '-X: bad value "few": expected a whole number from 1024'],
    [['-w'], '-w needs a value'],
    [['-r', 'host:1:secret@x@99999999999:', '-r', ':secret'], /^-r: bad value: expected/],
  ])('explains %j', (args, message) => expect(() => read({ args })).toThrow(message));

  it('warns about an option of a later ntopng, and skips its value', () => {
    const { warnings, verbose } = read({ args: ['--instance-name', 'x', '--community', '-v'] });
    expect(warnings).toEqual([expect.stringContaining('--instance-name'), expect.stringContaining('--community')]);
    expect(verbose).toBe(true);
  });
});

describe('a configuration file', () => {
  const text = '# Büro\n  -i = eth0 \n-B tcp[13] = 2  # SYN\n-m="10.0.0.0/8=Büro #1"\n-e=\n--site\t“Köln”\n';
  const expected = {
    interface: ['eth0'],
    packetFilter: 'tcp[13] = 2',
    localNetworks: [{ cidr: '10.0.0.0/8', name: 'Büro #1' }],
    daemon: true,
    site: 'Köln',
  };

  it.each([
    ['UTF-8', text],
    ['CRLF and a byte-order mark', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(text.replace(/[“”]/g, "'"), 'latin1')],
  ])('reads the same in %s', (_, file) => expect(read({ file })).toMatchObject(expected));

  it.each(['-i=eth0\n\ninterface eth1', '#\n\n-X=few'])('reports the number of a bad line in %j', (file) => {
    expect(() => read({ file })).toThrow(/wiretop\.conf:3: /);
  });
});

it.each([
  ['cache', { host: 'cache', port: 6379, db: 0 }],
  ['[::1]:7000@2', { host: '::1', port: 7000, db: 2 }],
  ['cache:7000:p@ss:word@3', { host: 'cache', port: 7000, password: 'p@ss:word', db: 3 }],
  ['/run/redis.sock@1', { path: '/run/redis.sock', db: 1 }],
  [
    'rediss://me:a%40b@cache/4',
    { host: 'cache', port: 6379, username: 'me', password: 'a@b', db: 4, tls: { servername: 'cache' } },
  ],
])('reads the Redis address %s', (text, address) => expect(parseRedisAddress(text)).toEqual(address));

it('refuses a size that no number holds exactly', () => {
  const reading = (size) => () => read({ args: ['--history-backlog', size] });
  expect(reading('8191T')).not.toThrow();
  for (const size of ['8192T', '9'.repeat(400)]) expect(reading(size)).toThrow('below 8192T');
});
