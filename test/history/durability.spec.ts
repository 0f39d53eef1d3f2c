import { execFileSync } from 'node:child_process';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { HISTORIAN } from '../../libs/contracts/traffic-queries.js';
import { HistoryStream } from '../../libs/redis/history-stream.js';
import { ServiceRegistry } from '../../libs/redis/service-registry.js';
import { RpcClient } from '../../libs/rpc/rpc-client.js';
import { appendBatch, bytesOf, encodeSlices, slice, START, testHistory } from '../support/history.js';
import { startRedis } from '../support/redis.js';
import { startDeployment } from '../support/services.js';
import { until } from '../support/wait.js';

describe('the historian', () => {
  let deployment, stream, files, sent;

  beforeEach(async () => {
    deployment = await startDeployment(['-F']);
    stream = new HistoryStream(deployment.redis.client);
    files = testHistory({ dataDir: deployment.dataDir });
    sent = { total: 0, bytes: 0 };
  });
  afterEach(() => deployment.stop());

  async function send(batches, size = 500) {
    for (let batch = 0; batch < batches; batch++) {
      const records = Array.from({ length: size }, (_, at) =>
        slice({ first: START + ((7 * at) % 1500), server: { bytes: sent.total + at } }),
      );
      await appendBatch(stream, encodeSlices(records));
      sent = { total: sent.total + size, bytes: sent.bytes + bytesOf(records) };
    }
  }

  async function expectAllStored() {
    await until('the stream to empty', async () => !(await stream.newestId()));
    expect(files.flows({ limit: 0 })).toMatchObject(sent);
    expect(files.hosts().items[0].bytes).toBe(sent.bytes);
  }

  const problems = async () =>
    (await new ServiceRegistry(deployment.redis.client).list()).flatMap((service) => service.problems).join();

  it('loses and doubles nothing when killed, before or after a commit', async () => {
    await send(40);
    let historian = deployment.start('historian');
    await until('a first file', () => files.flows({ limit: 0 }).coverage.files > 0);
    await historian.stop('SIGKILL');

    // With acknowledgements refused, the kill is sure to fall between a commit and its acknowledgement.
    await send(10);
    await deployment.redis.client.acl('SETUSER', 'default', '-xdel');
    historian = deployment.start('historian');
    await until('a commit', () => files.flows({ limit: 0 }).total > 0);
    await expect.poll(() => historian.stderr).toContain('history waits in Redis');
    await historian.stop('SIGKILL');
    await deployment.redis.client.acl('SETUSER', 'default', '+xdel');

    deployment.start('historian');
    await expectAllStored();
  });

  it('says that it cannot write, keeps the records waiting, and catches up', async () => {
    const { child } = deployment.start('historian', [], { prefix: ['prlimit', '--fsize=100000:unlimited'] });
    await send(30);
    await expect.poll(problems).toMatch(/waits in Redis: cannot write .*\.sqlite/);
    execFileSync('prlimit', ['--pid', `${child.pid}`, '--fsize=unlimited']);
    await expectAllStored();
    await expect.poll(problems).toBe('');
  });

  it('carries on past an undecodable entry, a flush and a restart of Redis', async () => {
    deployment.start('historian');
    await appendBatch(stream, Buffer.from('junk'));
    await send(1);
    await expectAllStored();
    await expect.poll(problems).toContain('1 batches could not be decoded');
    await deployment.redis.client.flushall();
    await send(1);
    await expectAllStored();
    await deployment.redis.stop('SIGKILL');
    const redis = (deployment.redis = await startRedis({ dir: deployment.redis.dir }));
    stream = new HistoryStream(redis.client);
    await send(1);
    await expectAllStored();

    const rpc = new RpcClient(redis.address, redis.client);
    const ask = rpc.remote(HISTORIAN);
    await until('a load to be taken', () => ask('historicalLoad', { interface: 0 }));
    await expect.poll(() => ask('historicalStatus', {})).toMatchObject({ state: 'loaded', flows: sent.total });
    rpc.close();
  });
});
