import { execFileSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';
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

const SIZES = Array.from({ length: 70 }, (_, at) => [0, 65_000][at - 30] ?? at + 1);
const BURST = `
  const [port, address] = process.argv.slice(1);
  const socket = require('node:dgram').createSocket(address.includes(':') ? 'udp6' : 'udp4');
  const send = ([size, ...rest]) => size === undefined ? socket.close() : socket.send(Buffer.alloc(size, size), port, address, () => send(rest));
  send([${SIZES}]);`;
const HAS_IPV6 = Object.values(networkInterfaces()).some((own) => own.some(({ address }) => address === '::1'));

it.for([
  ['127.0.0.1', '127.0.0.1'],
  ['::ffff:127.0.0.1', '127.0.0.1'],
  ['::1', '::1'],
])('hands over a burst to %s whole and in order', async ([address, sender], { skip }) => {
  skip(address.includes(':') && !HAS_IPV6);
  const port = await freeUdpPort();
  const received = [];
  const take = (data, from) => received.push([from, data.length, data.equals(Buffer.alloc(data.length, data.length))]);
  const socket = await ExportSocket.open(address, port, take, expect.unreachable);
  onTestFinished(() => socket.close());
  execFileSync(process.execPath, ['-e', BURST, String(port), sender]);
  await expect.poll(() => received).toEqual(SIZES.map((size) => [sender, size, true]));
});
