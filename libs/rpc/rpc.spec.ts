import { Logger } from '@nestjs/common';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startRedis } from '../../test/support/redis.js';
import { RpcClient } from './rpc-client.js';
import { RpcServer } from './rpc-server.js';

Logger.overrideLogger(false);

let redis, server, client;
beforeAll(async () => {
  redis = await startRedis();
  server = new RpcServer(redis.address, 'owner', console);
  server.serve({ repeat: ({ text, count }) => ({ text: text.repeat(count) }) });
  await server.open();
  client = new RpcClient(redis.address, redis.client);
});
afterAll(async () => {
  client.close();
  server.close();
  await redis.stop();
});

const repeat = (text, count) => client.remote('owner')('repeat', { text, count }, { limitMs: 60_000 });

it('carries an answer that is larger than what Redis holds for a subscriber, beside others', async () => {
  const cases = [
    ['a', 33 << 20],
    ['"\u{1f600}', 1 << 20],
    ['b', 1],
  ];
  const answers = await Promise.all(cases.map(([text, count]) => repeat(text, count)));
  expect(answers.map(({ text }, at) => text === cases[at][0].repeat(cases[at][1]))).toEqual([true, true, true]);
});
