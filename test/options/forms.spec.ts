import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OPTIONS } from '../../libs/options/options.js';
import { OptionReader } from '../../libs/options/parse.js';
import { scratchDir } from '../support/cli.js';

function fromArguments(...args) {
  const reader = new OptionReader(OPTIONS);
  expect(reader.readArguments(args)).toEqual([]);
  return { ...reader.values, warnings: reader.warnings };
}

function fromFile(text) {
  const path = join(scratchDir(), 'ntopng.conf');
  writeFileSync(path, text);
  const reader = new OptionReader(OPTIONS);
  reader.readFile(path);
  return { ...reader.values, warnings: reader.warnings };
}

/** ntopng 1.2's letter, long name, a value as it takes it, and what that must mean. */
const NTOPNG_OPTIONS = [
  ['n', 'dns-mode', '3', 3],
  ['i', 'interface', 'eth0', ['eth0']],
  ['d', 'data-dir', '/var/tmp/ntopng', '/var/tmp/ntopng'],
  ['e', 'daemon', '', true],
  ['1', 'httpdocs-dir', 'httpdocs', 'httpdocs'],
  ['2', 'scripts-dir', 'scripts', 'scripts'],
  ['3', 'callbacks-dir', 'scripts/callbacks', 'scripts/callbacks'],
  ['C', 'dump-timeline', '', true],
  ['c', 'categorization-key', 'abc', 'abc'],
  ['k', 'httpbl-key', 'abcdefghijkl', 'abcdefghijkl'],
  ['w', 'http-port', ':3000', { address: '127.0.0.1', port: 3000 }],
  ['W', 'https-port', '3001', { address: null, port: 3001 }],
  ['m', 'local-networks', '10.0.0.0/8,192.168.0.0/255.255.0.0', [{ cidr: '10.0.0.0/8' }, { cidr: '192.168.0.0/16' }]],
  ['p', 'ndpi-protocols', 'protos.txt', 'protos.txt'],
  ['P', 'disable-host-persistency', '', true],
  ['r', 'redis', 'cache:6380@2', { host: 'cache', port: 6380, db: 2 }],
  ['r', 'redis', '@2', { host: '127.0.0.1', port: 6379, db: 2 }],
  ['U', 'user', 'daemon', 'daemon'],
  ['s', 'dont-change-user', '', true],
  ['q', 'disable-autologout', '', true],
  ['l', 'disable-login', '', 'everyone'],
  ['l', 'disable-login', '0', 'localhost'],
  ['l', 'disable-login', '1', 'everyone'],
  ['X', 'max-num-flows', '200000', 200_000],
  ['x', 'max-num-hosts', '65536', 65_536],
  ['u', 'users-file', 'users.conf', 'users.conf'],
  ['G', 'pid', '/var/tmp/ntopng.pid', '/var/tmp/ntopng.pid'],
  ['H', 'disable-alerts', '', true],
  ['B', 'packet-filter', 'tcp[13] = 2', 'tcp[13] = 2'],
  ['A', 'enable-aggregations', '2', 2],
  ['A', 'enable-aggregations', '', 1],
  ['F', 'dump-flows', '', true],
  ['F', 'dump-flows', 'db', true],
  ['I', 'export-flows', 'tcp://*:3456', 'tcp://*:3456'],
  ['D', 'dump-hosts', 'local', 'local'],
  ['E', 'dump-aggregations', 'remote', 'remote'],
  ['S', 'sticky-hosts', 'all', 'all'],
  [null, 'json-labels', '', true],
  [null, 'hw-timestamp-mode', 'ixia', 'ixia'],
  ['g', 'core-affinity', '1', '1'],
  ['v', 'verbose', '', true],
  ['V', 'version', '', true],
  ['h', 'help', '', true],
];

it.each(NTOPNG_OPTIONS)('takes -%s, --%s %s in every form', (letter, long, value, meaning) => {
  const key = long.replace(/-(.)/g, (_, first) => first.toUpperCase());
  const names = [`--${long}`, ...(letter ? [`-${letter}`] : [])];
  const readings = [
    ...names.map((name) => fromArguments(name, ...(value ? [value] : []), '--demo')),
    ...names.flatMap((name) => [`${name}=${value}`, `${name} ${value} # why`].map(fromFile)),
    fromArguments(`--${long}=${value}`),
    fromArguments(letter ? `-${letter}${value}` : `--${long}=${value}`),
  ];
  for (const reading of readings) expect(reading).toMatchObject({ [key]: meaning, warnings: [] });
});

describe('a value that cannot be followed', () => {
  it.each([
    [['--hw-timestamp-mode', 'vss'], { hwTimestampMode: 'none' }, /"vss" is unknown/],
    [['-X', '100'], { maxNumFlows: 1024 }, /^-X: 100 is too few; using 1024/],
    [['-x', '0'], { maxNumHosts: 1024 }, /^-x: 0 is too few/],
    [
      ['-F', 'es;flows;ntopng;http://es/_bulk;me:secret'],
      { dumpFlows: true },
      /^-F: [^;]* flows to es; they go [^:]*$/,
    ],
    [['-u', '-e'], { usersFile: null, daemon: true }, /--no-promisc is an option of a later ntopng/],
  ])('%j only warns', (args, values, warning) => {
    expect(fromArguments(...args)).toMatchObject({ ...values, warnings: [expect.stringMatching(warning)] });
  });
});

it("takes a later ntopng's configuration, and names each option that it lacks", () => {
  const lacking = ['--community', '--geoip-dir=/x', '-L=/x', '--ciphers-list=HIGH', '-z', '--zmq-disable-encryption'];
  const { warnings, ...values } = fromFile([...lacking, '-v=2', '--ignore-vlans', '-Z=/ntop'].join('\n'));
  expect(values).toMatchObject({ verbose: false, ignoreVlans: true, httpPrefix: '/ntop' });
  expect(warnings).toEqual(lacking.map((line, at) => expect.stringContaining(`:${at + 1}: ${line.split('=')[0]} is`)));
  expect(fromArguments('-v', '6').verbose).toBe(true);
});

it('reads a file that mixes encodings, with blanks copied from a web page', () => {
  const file = Buffer.concat([
    Buffer.from('--site=Zürich\n-B=tcp\u00a0port 80\n-F=DB\n'),
    Buffer.from('# Büro', 'latin1'),
  ]);
  expect(fromFile(file)).toMatchObject({ site: 'Zürich', packetFilter: 'tcp port 80', dumpFlows: true });
});

it('bundles flags, also those that may take a value', () => {
  expect(fromArguments('-FAlvsi', 'lo')).toMatchObject({
    ...{ dumpFlows: true, enableAggregations: 1, disableLogin: 'everyone' },
    ...{ verbose: true, dontChangeUser: true, interface: ['lo'] },
  });
});
