import { redactRedisAddress, parseRedisAddress, type RedisAddress } from '../../redis/address.js';
import type { OptionSpec } from '../spec.js';
import { choice, flag, list, listenAddress, parseSwitch, text, textOr } from '../values.js';

const redis: OptionSpec<RedisAddress | null> = {
  short: 'r',
  argument: 'ADDRESS',
  fallback: null,
  fallbackText: 'a private Redis; 127.0.0.1:6379 for a single service',
  help: 'Redis to use: host[:port][:password][@db], a socket path, or a redis:// or rediss:// URL.',
  parse: parseRedisAddress,
  redact: (address) => address && redactRedisAddress(address),
};

/** A later ntopng takes a level, of which 2 is normal. */
const verbose: OptionSpec<boolean> = {
  ...flag('Log in detail.', { short: 'v' }),
  optionalArgument: /^[0-6]$/,
  parse: (value) => (/^[2-6]$/.test(value) ? value !== '2' : parseSwitch(value)),
};

export const generalOptions = {
  interface: list(
    'SOURCE',
    'What to monitor: an interface or its number in --help, "default" for the one with the default route, a capture ' +
      'or list file, netflow://ADDRESS:PORT, or ZMQ endpoints. Repeat it for several.',
    { short: 'i', fallbackText: 'every interface that is up' },
  ),
  demo: flag('Monitor generated office traffic. Needs no privileges.'),
  dataDir: textOr('/var/tmp/wiretop', 'PATH', 'Root of all files that wiretop writes.', { short: 'd' }),
  redis,
  daemon: flag('Detach, and log to wiretop.log in the data directory.', { short: 'e' }),
  pid: text('PATH', 'File that holds the process id while wiretop runs.', {
    short: 'G',
    fallbackText: 'wiretop.pid in the data directory',
  }),
  user: textOr('nobody', 'NAME', 'Account to adopt once capture is open, if started as root.', { short: 'U' }),
  dontChangeUser: flag('Keep the account that started wiretop.', { short: 's' }),
  statusPort: listenAddress(0, 'Where a probe, collector or historian serves /healthz, /readyz and /metrics.'),
  logFormat: choice(['text', 'json'], 'Form of the log on standard error.'),
  verbose,
  printConfig: flag('Print the effective options as JSON and exit.'),
  version: flag('Print the version and exit.', { short: 'V' }),
  help: flag('Print this help and the interfaces, and exit.', { short: 'h' }),
};
