import { listenAddress, text } from '../values.js';

export const webOptions = {
  httpPort: listenAddress(3000, 'Where to serve HTTP; 0 turns it off.', { short: 'w' }),
  adminPassword: text('PASSWORD', "The first password of the user admin. Prefer the environment's form.", {
    fallbackText: 'a random one, printed once',
    redact: (password) => password && '***',
  }),
};
