import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { MAX_REQUESTS_PER_CONNECTION, OpenResponses } from './open-responses.js';

const MIB = 1024 * 1024;
/** Larger than the kernel's socket buffers, so that an unread one stays in our memory. */
const ANSWER = Buffer.alloc(24 * MIB);
const REQUEST = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';

async function serve() {
  const responses = new OpenResponses(60 * MIB);
  const server = createServer((request, response) => responses.admit(request, response) && response.end(ANSWER));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  const stall = (requests) => {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    socket.pause().write(REQUEST.repeat(requests));
    onTestFinished(() => void socket.destroy());
    return socket;
  };
  return { responses, stall, url: `http://127.0.0.1:${port}` };
}

it('cuts clients that do not read, and still serves one that does', async () => {
  const { responses, stall, url } = await serve();
  for (let client = 0; client < 6; client++) stall(1);
  await expect.poll(() => [responses.cut, responses.size]).toEqual([4, 2]);
  expect((await (await fetch(url)).arrayBuffer()).byteLength).toBe(ANSWER.length);
});

it('cuts a client that sends requests without end', async () => {
  const { responses, stall } = await serve();
  stall(MAX_REQUESTS_PER_CONNECTION * 10);
  await expect.poll(() => [responses.cut, responses.size]).toEqual([1, 0]);
});

it('forgets queued answers when their client leaves', async () => {
  const { responses, stall } = await serve();
  const socket = stall(2);
  await expect.poll(() => responses.size).toBe(2);
  socket.destroy();
  await expect.poll(() => responses.size).toBe(0);
});
