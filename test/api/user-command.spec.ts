import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';
import { describe, expect, it, onTestFinished } from 'vitest';
import { accountToAdopt } from '../../libs/runtime/privileges.js';
import { logIn, md5, startApiService, withPassword } from '../support/api.js';
import { runWiretop, scratchDir, WIRETOP } from '../support/cli.js';
import { startRedis } from '../support/redis.js';
import { startSystem } from '../support/system.js';

const ME = '/api/v1/me';

describe('wiretop user', () => {
  it('works on a stopped system and on a running one', async () => {
    const dataDir = join(scratchDir(), 'data');
    const user = (args, input) => runWiretop(['user', ...args, '-s', '-d', dataDir], { input });
    expect((await user(['add', 'ann', '--allowed-networks', '10.1.2.3/16'], 'pä ss \r\n')).stdout).toBe(
      'Added ann (unprivileged).\n',
    );

    const system = await startSystem(['--demo'], { dataDir });
    onTestFinished(() => system.stop());
    const session = await logIn(system.url, 'ann', 'pä ss ');
    const [, made] = /Password: (\S+)/.exec((await user(['passwd', 'ann'])).stdout);
    expect((await session(ME)).status).toBe(401);
    expect((await withPassword(system.url, 'ann', made)(ME)).status).toBe(200);
    expect((await user(['list'])).stdout).toMatch(
      /^admin +administrator +all .*\nann +unprivileged +10\.1\.0\.0\/16$/m,
    );
    expect(await user(['add', 'ann'], 'x')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('exists already'),
    });
  });

  it('says how it is used', async () => {
    expect(await runWiretop(['user', 'add'])).toMatchObject({ status: 2, stderr: expect.stringContaining('add NAME') });
  });
});

describe('the users file of a running api', () => {
  async function serve(content, options) {
    const path = join(scratchDir(), 'users.conf');
    writeFileSync(path, content, { mode: 0o600 });
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const api = await startApiService(redis, ['-u', path], options);
    onTestFinished(() => api.stop());
    return {
      api,
      path,
      admin: withPassword(api.url, 'admin', 'from the file'),
      written: () => readFileSync(path, 'utf8'),
    };
  }
  const ADMIN_LINE = `user.admin.password=${md5('from the file')}\n`;

  it("overrides admin's first password, and follows changes both ways", async () => {
    const { api, path, admin, written } = await serve(ADMIN_LINE);
    expect((await withPassword(api.url)(ME)).status).toBe(401);
    await admin('/api/v1/users', { json: { name: 'bob', password: 'pw' } });
    expect(written()).toMatch(
      /^user.admin.password=\$scrypt.*\nuser.bob.password=\$scrypt.*\nuser.bob.group=unprivileged\n$/,
    );
    writeFileSync(path, written().replace('unprivileged', 'administrator'));
    await expect.poll(async () => (await withPassword(api.url, 'bob', 'pw')(ME)).json.role).toBe('administrator');
  });

  const nobody = accountToAdopt({ user: 'nobody', dontChangeUser: false });
  const canAdoptNobody = nobody && spawnSync('test', ['-r', WIRETOP], nobody).status === 0;

  it.runIf(canAdoptNobody)(
    "stays writable as root's file after root is given up, and says when it is not",
    async () => {
      const { api, path, admin, written } = await serve(ADMIN_LINE, { keepAccount: false });
      expect(statSync(`/proc/${api.child.pid}/task`).uid).toBe(nobody.uid);
      await admin('/api/v1/users', { json: { name: 'bob', password: 'pw' } });
      expect(written()).toContain('user.bob.password');

      writeFileSync(`${path}~`, written(), { mode: 0o644 });
      renameSync(`${path}~`, path);
      expect((await admin('/api/v1/users/bob', { method: 'DELETE' })).status).toBe(204);
      await expect
        .poll(async () => (await admin('/api/v1/system')).json.problems.join())
        .toMatch(/cannot write the users file.*permission denied/);
      expect((await withPassword(api.url, 'bob', 'pw')(ME)).status).toBe(401);
    },
  );
});
