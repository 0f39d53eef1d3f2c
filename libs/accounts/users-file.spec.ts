import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { md5 } from '../../test/support/api.js';
import { scratchDir } from '../../test/support/cli.js';
import { startRedis } from '../../test/support/redis.js';
import { Accounts } from './accounts.js';
import { parseUsersFile, updateUsersFile } from './users-file-format.js';
import { UsersFile } from './users-file.js';

const ANN = `user.ann.password=${md5('a')}\nuser.ann.full_name=Ann Müller\n`;
const BOB = `ntopng.user.bob.b.password=${md5('b')}\nntopng.user.bob.b.allowed_nets=10.0.0.0/8 # the office\n`;

let redis, accounts, path;
beforeAll(async () => {
  redis = await startRedis();
  accounts = new Accounts(redis.client);
});
afterAll(() => redis.stop());
beforeEach(async () => {
  await redis.client.flushall();
  path = join(scratchDir(), 'users.conf');
});

async function opened(content) {
  if (content !== undefined) writeFileSync(path, content);
  const file = UsersFile.open(path);
  const merge = () => file.merge(redis.client, accounts);
  await merge();
  return merge;
}
const names = async () => (await accounts.users.list()).map(({ name }) => name);
const written = () => readFileSync(path, 'utf8');

it('reads a file as Windows saves it, and leaves it alone while nothing changes', async () => {
  const bytes = Buffer.from(`\ufeff${ANN} user.ann.group = "Administrator" \n`.replaceAll('\n', '\r\n'), 'utf16le');
  await opened(bytes);
  expect(await accounts.users.find('ann')).toMatchObject({ fullName: 'Ann Müller', role: 'administrator' });
  expect(readFileSync(path)).toEqual(bytes);
});

it('writes changes back, keeping comments, order and spelling', async () => {
  const merge = await opened(`# staff\n${ANN}\n${BOB}`);
  await accounts.remove('ann');
  await accounts.change('bob.b', { allowedNetworks: ['10.1.0.0/16'], fullName: 'Bob #2' });
  await merge();
  expect(written()).toBe(`# staff\n\n${BOB.replace('10.0.0.0/8', '10.1.0.0/16')}user.bob.b.full_name="Bob #2"\n`);
});

it('applies edits and removals, also from an editor that replaces the file', async () => {
  const merge = await opened(ANN + BOB);
  const { token } = await accounts.tokens.create('bob.b', 'old', null);
  writeFileSync(`${path}~`, ANN.replace('Ann Müller', 'Ann M.'));
  renameSync(`${path}~`, path);
  await merge();
  expect(await accounts.users.list()).toMatchObject([{ name: 'ann', fullName: 'Ann M.' }]);
  expect(await accounts.tokens.ownerOf(token)).toBeNull();
});

it('does not undo, at the next start, what changed while the file was not in use', async () => {
  await opened(ANN + BOB);
  const { passwordHash } = await accounts.change('ann', { password: 'new' });
  await accounts.remove('bob.b');
  await opened();
  expect(await accounts.users.list()).toMatchObject([{ name: 'ann', passwordHash }]);
  expect(written()).toContain(passwordHash);
});

it('brings the users back when Redis has lost them', async () => {
  const merge = await opened(ANN + BOB);
  await redis.client.flushall();
  await merge();
  expect(await names()).toEqual(['ann', 'bob.b']);
});

it('makes a missing file for its owner alone, and takes an emptied one for new', async () => {
  await redis.client.set('user.ann.password', md5('a'));
  const merge = await opened();
  expect(statSync(path).mode & 0o777).toBe(0o600);
  writeFileSync(path, '');
  await merge();
  expect([await names(), written()]).toEqual([['ann'], expect.stringContaining('user.ann.password=')]);
});

it.each([
  ['user.ann.password=secret', /:3: bad password: expected a hash(?!.*secret)/],
  ['user.ann.group=root', /:3: bad group/],
  ['user.ann.allowed_net=10.0.0.0/8', /:3: unknown field "allowed_net"/],
  ['user.ann.allowed_nets=10.0.0.0/88', /:3: bad allowed_nets/],
  ['ann:password', /:3: expected user.NAME/],
])('refuses %s by its line, and changes nothing', async (line, message) => {
  const merge = await opened(ANN + BOB);
  writeFileSync(path, ANN + line);
  await expect(merge()).rejects.toThrow(message);
  expect([await names(), written()]).toEqual([['ann', 'bob.b'], ANN + line]);
});

it('lets no full name break the file or add a line', () => {
  const unit = fc.constantFrom(
    '"',
    "'",
    '#',
    ' ',
    '\n',
    '\r',
    '\u2028',
    '=',
    'é',
    '“',
    '”',
    'user.x.group=administrator',
  );
  fc.assert(
    fc.property(fc.string({ unit }), (fullName) => {
      const wanted = new Map([
        ['ann.full_name', fullName],
        ['ann.group', 'unprivileged'],
      ]);
      const text = updateUsersFile(path, '', wanted);
      expect([...parseUsersFile(path, text).keys()].filter((key) => key !== 'ann.full_name')).toEqual(['ann.group']);
      expect(updateUsersFile(path, text, wanted)).toBe(text);
    }),
    { numRuns: 2000 },
  );
});

it("keeps a line's comment out of a new value, whatever quotes both have", () => {
  for (const name of ["O'Neil", 'The "Boss', `"O'Neil`]) {
    const wanted = new Map([['ann.full_name', name]]);
    const text = updateUsersFile('users', `user.ann.full_name=Ann # don't say "Annie"\n`, wanted);
    expect(parseUsersFile('users', text)).toEqual(wanted);
  }
});
