import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { domainToASCII } from 'node:url';
import { flag, integer, list } from '../../libs/options/values.js';
import { UserError } from '../../libs/runtime/errors.js';
import { selfSignedPem } from '../../services/api/src/http/self-signed.js';
import { certificatePath } from '../../services/api/src/http/tls.js';
import { defineCommand } from '../command.js';
import { saveSecretFile } from '../secret-file.js';

const HOST_NAME = /^(\*\.)?[\w-]+(\.[\w-]+)*$/;

function parseNames(text: string): string[] {
  return text.split(',').map((part) => {
    const name = isIP(part.trim()) ? part.trim() : domainToASCII(part.trim());
    if (!isIP(name) && !HOST_NAME.test(name)) throw new Error('expected host names or addresses, apart by commas');
    return name;
  });
}

function namesOfThisMachine(): string[] {
  const addresses = Object.values(networkInterfaces()).flatMap((each) => each ?? []);
  const routable = addresses.filter(({ scopeid }) => !scopeid).map(({ address }) => address);
  return [...new Set([...[hostname()].filter((name) => HOST_NAME.test(name)), 'localhost', '127.0.0.1', ...routable])];
}

export default defineCommand({
  usage: '[FILE] [options]',
  positionals: true,
  options: {
    certName: list('NAMES', 'Host names and addresses that the certificate is for, apart by commas.', {
      parse: parseNames,
      fallbackText: "this machine's name and addresses",
    }),
    days: integer(820, [1, 36_500], 'How long it is valid.'),
    force: flag('Replace the file if it exists.'),
  },
  async run(options, [file, extra]) {
    if (extra !== undefined) throw new UserError(`unexpected "${extra}". Give host names with --cert-name.`);
    const path = file ?? certificatePath(options);
    const names = options.certName.length > 0 ? options.certName : namesOfThisMachine();
    const pem = await selfSignedPem(names, options.days);
    saveSecretFile(path, pem, options);
    const { validTo, fingerprint256 } = new X509Certificate(pem);
    const isFound = path === certificatePath({ ...options, tlsCert: null });
    const lines = [
      `Wrote ${path} for ${names.join(', ')}, valid until ${validTo}.`,
      `SHA-256 fingerprint: ${fingerprint256}`,
      isFound ? 'wiretop serves HTTPS from its next start; -W chooses the port.' : `Use it with --tls-cert ${path}`,
    ];
    process.stdout.write(`${lines.join('\n')}\n`);
    return 0;
  },
});
