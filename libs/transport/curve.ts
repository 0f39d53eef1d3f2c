// As with nProbe and ntopng, the end that takes flows is the CURVE server, whichever end listens.
import { createPrivateKey, createPublicKey } from 'node:crypto';
import { Reply, type Socket } from 'zeromq';
import type { Options } from '../options/options.js';
import { UserError } from '../runtime/errors.js';
import { isLocal } from './address.js';
import { ANY_KEY, toZ85 } from './keys.js';

type KeyOptions = Pick<Options, 'zmqSecretKey' | 'zmqCollectorKey' | 'zmqAllowedKeys'>;

export interface SenderKeys {
  secret: string;
  collector: string;
}

/** What precedes an X25519 key in PKCS #8 (RFC 8410). */
const PKCS8_PREFIX = '302e020100300506032b656e04220420';
/** ZMQ RFC 27: libzmq asks the socket at this address whether to let a peer in. */
const ZAP_ENDPOINT = 'inproc://zeromq.zap.01';

export function publicKeyOf(secret: string): string {
  const key = createPrivateKey({ key: Buffer.from(PKCS8_PREFIX + secret, 'hex'), format: 'der', type: 'pkcs8' });
  return Buffer.from(createPublicKey(key).export({ format: 'jwk' }).x as string, 'base64url').toString('hex');
}

/** Refuses the settings that look like encryption and give none. */
export function checkKeyOptions({ zmqSecretKey, zmqCollectorKey, zmqAllowedKeys }: KeyOptions): void {
  const namesPeer = zmqCollectorKey !== null || zmqAllowedKeys.length > 0;
  if (namesPeer && !zmqSecretKey) {
    throw new UserError('CURVE needs a key for this end too. Make one with wiretop keygen, and add --zmq-secret-key.');
  }
  if (zmqSecretKey && !namesPeer) {
    throw new UserError(
      '--zmq-secret-key alone encrypts nothing. Add --zmq-allowed-keys to take flows, or --zmq-collector-key to send them.',
    );
  }
}

/** Null if what is sent to the endpoint is not to be encrypted. */
export function senderKeys(options: KeyOptions, endpoint: string): SenderKeys | null {
  checkKeyOptions(options);
  const { zmqSecretKey: secret, zmqCollectorKey: collector } = options;
  if (!secret || isLocal(endpoint)) return null;
  if (collector) return { secret, collector };
  throw new UserError(`${endpoint} would not be encrypted. Add --zmq-collector-key, or send to an ipc:// endpoint.`);
}

export function encryptSending(socket: Socket, { secret, collector }: SenderKeys): void {
  socket.curveServerKey = toZ85(collector);
  socket.curveSecretKey = toZ85(secret);
  socket.curvePublicKey = toZ85(publicKeyOf(secret));
}

/** Lets in the senders whose public keys are allowed. A process can have only one. */
export class KeyGate {
  private readonly socket = new Reply({ linger: 0 });

  private constructor(
    private readonly secret: string,
    private readonly allowed: ReadonlySet<string>,
    private readonly onRefusal: (key: string, address: string) => void,
  ) {}

  /** Null if the options ask for no encryption of what comes in. */
  static async open(options: KeyOptions, onRefusal: (key: string, address: string) => void): Promise<KeyGate | null> {
    checkKeyOptions(options);
    if (!options.zmqSecretKey || options.zmqAllowedKeys.length === 0) return null;
    const gate = new KeyGate(options.zmqSecretKey, new Set(options.zmqAllowedKeys), onRefusal);
    await gate.socket.bind(ZAP_ENDPOINT);
    gate.answer().catch((error) => {
      if (!gate.socket.closed) throw error;
    });
    return gate;
  }

  /** Call it before the socket binds or connects. */
  guard(socket: Socket): void {
    socket.curveServer = true;
    socket.curveSecretKey = toZ85(this.secret);
    socket.zapDomain = 'wiretop';
  }

  close(): void {
    this.socket.close();
  }

  private async answer(): Promise<void> {
    for await (const [version, request, , address, , , credentials] of this.socket) {
      const key = credentials?.toString('hex') ?? '';
      const isAllowed = this.allowed.has(key) || this.allowed.has(ANY_KEY);
      if (!isAllowed) this.onRefusal(key, address.toString());
      await this.socket.send([version, request, isAllowed ? '200' : '400', '', '', '']);
    }
  }
}
