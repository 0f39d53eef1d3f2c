import { expect, it, onTestFinished, vi } from 'vitest';
import { startRedis } from '../../test/support/redis.js';
import { GroupStore } from './group-store.js';

it('follows its own changes without reading every group again, and those of others too', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const [own, other] = [new GroupStore(redis.client), new GroupStore(redis.client)];
  const reads = vi.spyOn(redis.client, 'smembers');
  for (const name of ['g10', 'g2', 'gone', 'g3']) await own.put({ name, members: ['10.0.0.10', '10.0.0.9'] });
  await own.amend('g3', ['10.1.0.0/16'], ['10.0.0.10']);
  await own.remove('gone');
  const { list, index } = await own.current();
  expect(reads).not.toHaveBeenCalled();
  expect(list).toEqual((await other.current()).list);
  expect(index.groupsOf('10.1.2.3')).toEqual(['g3']);

  await other.remove('g2');
  await own.put({ name: 'empty', members: [] });
  expect((await own.current()).list.map(({ name }) => name)).toEqual(['empty', 'g3', 'g10']);
});
