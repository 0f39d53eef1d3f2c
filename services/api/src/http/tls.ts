import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Options } from '../../../../libs/options/options.js';
import type { ListenAddress } from '../../../../libs/options/values.js';
import { codeOf, messageOf, UserError } from '../../../../libs/runtime/errors.js';
import { BUILT_IN_DOCS_DIR, overlayDir } from '../files/document-roots.js';

const NTOPNG_PLACE = 'ssl/ntopng-cert.pem';
const DEFAULT_HTTPS_PORT = 3001;

export interface TlsListener {
  where: ListenAddress;
  /** The key and the certificate chain. */
  pem: Buffer;
}

/** The PEM file that HTTPS uses, or would use if it existed. */
export function certificatePath({ tlsCert, httpdocsDir, dataDir }: Options): string {
  const ntopngs = join(overlayDir(httpdocsDir, '-1') ?? BUILT_IN_DOCS_DIR, NTOPNG_PLACE);
  return tlsCert ?? (existsSync(ntopngs) ? ntopngs : join(dataDir, 'ssl', 'wiretop-cert.pem'));
}

function readPem(path: string): Buffer {
  try {
    const pem = readFileSync(path);
    if (!pem.includes('PRIVATE KEY-----')) throw new Error('it holds no private key');
    if (!pem.includes('CERTIFICATE-----')) throw new Error('it holds no certificate');
    if (pem.includes('ENCRYPTED')) throw new Error('its key has a passphrase');
    createSecureContext({ key: pem, cert: pem });
    return pem;
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'it does not exist' : messageOf(error);
    const remedy = 'Make one with "wiretop cert", or name a PEM file of key and certificate with --tls-cert.';
    throw new UserError(`cannot serve HTTPS with ${path}: ${cause}. ${remedy}`, { cause: error });
  }
}

/** As in ntopng, a certificate in its place turns HTTPS on. Asking for HTTPS without one is an error. */
export function tlsListenerOf(options: Options): TlsListener | null {
  const { httpPort, httpsPort, tlsCert } = options;
  const path = certificatePath(options);
  if (httpsPort ? httpsPort.port === 0 : tlsCert === null && !existsSync(path)) return null;
  const port = httpPort.port > 0 && httpPort.port < 65535 ? httpPort.port + 1 : DEFAULT_HTTPS_PORT;
  return { where: httpsPort ?? { address: httpPort.address, port }, pem: readPem(path) };
}
