import { parseNetwork } from '../../net/cidr.js';
import type { OptionSpec } from '../spec.js';
import { flag, listenAddress, parseSwitch, text, type ListenAddress } from '../values.js';

const httpsPort: OptionSpec<ListenAddress | null> = {
  ...listenAddress(0, 'Where to serve HTTPS; 0 turns it off. HTTP then redirects there.', { short: 'W' }),
  fallback: null,
  fallbackText: 'the port after -w, if there is a certificate',
};

const disableLogin: OptionSpec<'localhost' | 'everyone' | null> = {
  short: 'l',
  argument: '0|1',
  optionalArgument: /^[01]$/,
  fallback: null,
  help: 'Make every visitor an administrator, without a login; with 0, only visitors on this machine.',
  parse(value) {
    if (value === '0') return 'localhost';
    return parseSwitch(value) ? 'everyone' : null;
  },
};

const httpPrefix: OptionSpec<string> = {
  short: 'Z',
  argument: 'PATH',
  fallback: '',
  fallbackText: 'none',
  help: 'The path under which a reverse proxy shows wiretop, such as /wiretop.',
  parse(value) {
    const prefix = `/${value}`.replace(/^\/+/, '/').replace(/\/+$/, '');
    if (!/^(\/[\w~-]+(\.[\w~-]+)*)*$/.test(prefix)) throw new Error('expected a path such as /wiretop');
    if (/^\/(api|lua|assets|metrics|healthz|readyz)(\/|$)/.test(prefix))
      throw new Error('wiretop uses that path itself');
    return prefix;
  },
};

const trustedProxies: OptionSpec<string[]> = {
  argument: 'NETWORKS',
  fallback: [],
  fallbackText: 'none',
  help: 'Reverse proxies whose X-Forwarded-For, -Host and -Proto headers count, apart by commas.',
  parse: (value) =>
    value.split(',').map((part) => {
      const network = parseNetwork(part);
      if (!network) throw new Error('expected addresses or networks, such as 127.0.0.1,10.0.0.0/8');
      return network.cidr;
    }),
};

export const webOptions = {
  httpPort: listenAddress(3000, 'Where to serve HTTP; 0 turns it off.', { short: 'w' }),
  httpsPort,
  tlsCert: text('PATH', 'PEM file with the key and the certificate chain for HTTPS.', {
    fallbackText: 'ssl/ntopng-cert.pem under -1, else ssl/wiretop-cert.pem in the data directory',
  }),
  httpPrefix,
  trustedProxies,
  adminPassword: text('PASSWORD', "The first password of the user admin. Prefer the environment's form.", {
    fallbackText: 'a random one, printed once',
    redact: (password) => password && '***',
  }),
  usersFile: text('PATH', 'File of accounts, which is read when it changes and written when they do.', {
    short: 'u',
    fallbackText: 'ntopng-users.conf, if it exists',
  }),
  disableLogin,
  disableAutologout: flag('Keep sessions open however long they are idle.', { short: 'q' }),
};
