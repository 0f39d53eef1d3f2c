import { execFileSync } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { freeUdpPort } from '../../../../test/support/exports.js';
import { ExportSocket } from './socket.js';

const COUNT = 2500;
const FLOOD = `
  const socket = require('node:dgram').createSocket('udp4');
  const send = (left) => left ? socket.send(Buffer.alloc(60_000), process.argv[1], '127.0.0.1', () => send(left - 1)) : socket.close();
  send(${COUNT});`;

it.skipIf(process.platform !== 'linux')('counts each datagram that overflows its buffer', async () => {
  const port = await freeUdpPort();
  let received = 0;
  const socket = await ExportSocket.open('127.0.0.1', port, () => received++, expect.unreachable);
  onTestFinished(() => socket.close());
  // Nothing is read while this blocks.
  execFileSync(process.execPath, ['-e', FLOOD, String(port)]);
  expect(socket.drops()).toBeGreaterThan(0);
  await expect.poll(() => received + socket.drops(), { timeout: 30_000 }).toBe(COUNT);
});
