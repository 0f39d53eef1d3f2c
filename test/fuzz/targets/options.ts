// The parts are read as the lines of a configuration file, as arguments, and as environment variables.
import assert from 'node:assert/strict';
import { OPTIONS } from '../../../libs/options/options.js';
import { OptionReader } from '../../../libs/options/parse.js';
import { environmentName, longName } from '../../../libs/options/spec.js';
import { UserError } from '../../../libs/runtime/errors.js';
import { fileOfLines, textParts, type Target } from '../target.js';

const VALUES = [
  '1024',
  '10.0.0.0/8=Office,fd00::/8',
  'tcp://*:5556',
  '[::1]:3000',
  'redis://u:p@h:6379/1',
  'h:1@2',
  '1.5G',
  '0',
  'off',
  'es;a;b',
  'rediss://h',
  'unix:///r.sock@1',
  'a=http://h/l',
];
const VARIABLES = new Map(Object.keys(OPTIONS).map((key) => [`--${longName(key)}`, environmentName(key)]));

/** The reader reports whatever a value's parser throws, so a slip in one would pass for a refusal. */
function check(read: (reader: OptionReader<typeof OPTIONS>) => void) {
  const reader = new OptionReader(OPTIONS);
  try {
    read(reader);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (error.cause && ![Error, UserError].includes(error.cause.constructor)) throw error.cause;
  }
  JSON.stringify(reader.values, (key, value) => {
    assert(typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER, `${key} is ${value}`);
    return value;
  });
}

export const target: Target = {
  covers: /libs\/options\/(parse|values|later|suggest|table\/)|text\/user-file|redis\/address/,
  seeds: () => [
    ...[...VARIABLES.keys()].flatMap((name) => VALUES.map((value) => textParts(`${name}=${value}`))),
    textParts('# ntopng.conf', '-i eth0 # the uplink', '-m="10.0.0.0/8"', '--community', '-w:3000'),
    textParts('-n', '1', '-ql', '--', 'file'),
    [Buffer.from('\ufeff-i=eth0\r\n', 'utf16le')],
  ],
  run(input) {
    const words = input.map(String);
    const variables = words.map((word) => word.split(/=(.*)/s)).map(([name, value]) => [VARIABLES.get(name), value]);
    check((reader) => reader.readFile(fileOfLines(input)));
    check((reader) => reader.readArguments(words));
    check((reader) => reader.readEnvironment(Object.fromEntries(variables)));
  },
};
