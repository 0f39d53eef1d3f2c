// For the tests that are plain scripts, and use none of the npm packages.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';

const WAIT_MS = 180_000;
let passed = 0;

/** Tries `test` until it no longer throws. */
export async function check(what, test) {
  for (const deadline = Date.now() + WAIT_MS; ; await delay(1000)) {
    try {
      await test();
      break;
    } catch (error) {
      if (Date.now() > deadline) throw new Error(`failed: ${what}`, { cause: error });
    }
  }
  console.log(`ok ${++passed} - ${what}`);
}

export function printTally() {
  console.log(`${passed} passed, ${process.exitCode ? 1 : 0} failed`);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
