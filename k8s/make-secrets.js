// Prints the Secrets that the manifests refer to, with new random values:
//   node k8s/make-secrets.js [REDIS_URL] | kubectl create -f -
import { generateKeyPairSync, randomBytes } from 'node:crypto';

/** In hex, as wiretop's options take CURVE keys. */
function keyPair() {
  const { d, x } = generateKeyPairSync('x25519').privateKey.export({ format: 'jwk' });
  return [d, x].map((key) => Buffer.from(key, 'base64url').toString('hex'));
}

function secret(namespace, stringData) {
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'wiretop', namespace }, stringData };
}

const [probeSecret, probePublic] = keyPair();
const [collectorSecret, collectorPublic] = keyPair();
const redisPassword = randomBytes(24).toString('hex');

const items = [
  secret('wiretop', {
    'admin-password': randomBytes(15).toString('base64url'),
    'redis-password': redisPassword,
    'redis-url': process.argv[2] ?? `redis://:${redisPassword}@redis:6379`,
    'collector-secret-key': collectorSecret,
    'probe-public-key': probePublic,
  }),
  secret('wiretop-probes', { 'probe-secret-key': probeSecret, 'collector-public-key': collectorPublic }),
];
console.log(JSON.stringify({ apiVersion: 'v1', kind: 'List', items }, null, 2));
