import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { flag } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { publicKeyOf } from '../../libs/transport/curve.js';
import { toZ85 } from '../../libs/transport/keys.js';
import { defineCommand } from '../command.js';
import { saveSecretFile } from '../secret-file.js';

export default defineCommand({
  usage: '[FILE] [options]',
  positionals: true,
  options: {
    force: flag('Replace the file if it exists.'),
    env: flag('Write no file. Print the keys as lines for a .env file.'),
  },
  async run(options, [file, extra]) {
    if (extra !== undefined) throw new UserError(`unexpected "${extra}". Name one file.`);
    if (options.env && file !== undefined) throw new UserError('--env writes no file. Leave out one of the two.');
    const secret = randomBytes(32).toString('hex');
    const key = publicKeyOf(secret);
    if (options.env) {
      process.stdout.write(`# Public key: ${key}\nWIRETOP_ZMQ_SECRET_KEY=${secret}\n`);
      return 0;
    }
    // Lua scripts cannot read ssl/.
    const path = file ?? join(options.dataDir, 'ssl', 'zmq.key');
    const content = `# A secret key of wiretop. Its public key is in ${path}.pub\n${secret}\n`;
    saveSecretFile(path, content, options, `${key}\n`);
    const lines = [
      `Wrote ${path} and ${path}.pub. Use the first with --zmq-secret-key.`,
      `Public key: ${key}`,
      `The same in Z85, for other products: ${toZ85(key)}`,
    ];
    process.stdout.write(`${lines.join('\n')}\n`);
    return 0;
  },
});
