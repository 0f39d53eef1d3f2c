import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { installPath } from '../libs/runtime/install.js';
import { scratchDir } from './support/cli.js';

const lockFile = (version) => JSON.stringify({ packages: { '': {}, 'node_modules/cap': { version } } });

/** The real set-up scripts in a tiny project, on a PATH that holds only stand-ins which note how they were called. */
function project({ commands = ['redis-server', 'c++', 'make', 'python3'], aptStatus = 0 } = {}) {
  const root = scratchDir();
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode: 0o755 });
  };
  const standIn = (name, body = '') => write(`path/${name}`, `#!/bin/sh\necho "${name} $*" >>${root}/calls\n${body}\n`);
  for (const path of ['scripts/setup', 'scripts/setup.js', 'scripts/start.js', 'package.json']) {
    cpSync(installPath(path), join(root, path), { recursive: true });
  }
  write('package-lock.json', lockFile('1'));
  write('scripts/build.js', "import fs from 'node:fs'; fs.mkdirSync('dist', { recursive: true });");
  write(
    'bin/wiretop.js',
    "process.on('SIGTERM', () => process.exit(7)); console.log(process.cwd(), ...process.argv.slice(2)); process.stdin.resume();",
  );
  for (const name of ['cap', 'better-sqlite3']) {
    write(`registry/${name}/index.js`, 'module.exports = class {};');
    write(`registry/${name}/package.json`, '{}');
  }
  for (const name of [...commands, 'pcap-config']) standIn(name);
  standIn('apt-get', `exit ${aptStatus}`);
  standIn('npm', '/bin/cp -rT registry node_modules; /bin/cp package-lock.json node_modules/.package-lock.json');
  write('path/sudo', '#!/bin/sh\n[ "$1" = -n ] || exec "$@"\n');
  symlinkSync('/usr/bin/env', join(root, 'path/env'));

  const env = { PATH: join(root, 'path') };
  function setUp(...args) {
    rmSync(join(root, 'calls'), { force: true });
    const run = spawnSync(process.execPath, [join(root, 'scripts/setup.js'), ...args], { env, encoding: 'utf8' });
    return { ...run, calls: existsSync(join(root, 'calls')) ? readFileSync(join(root, 'calls'), 'utf8') : '' };
  }
  return { root, env, write, setUp };
}

describe.runIf(process.platform === 'linux')('set-up', () => {
  it('names the missing Debian packages, then installs those, the npm packages and the build', () => {
    const { status, stdout, stderr, calls } = project({ commands: ['make', 'python3'] }).setUp();
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toMatch(/installing Debian packages: redis-server .*g\+\+\n.*installing npm packages.*\n.*building/);
    expect(calls).toMatch(/^apt-get .*update\napt-get .*install .*redis-server .*g\+\+\nnpm ci --include=dev/);
  });

  it('repeats a step only when its inputs change', () => {
    const { setUp, write } = project();
    setUp();
    expect(setUp().stderr).not.toMatch(/npm|building/);
    write('libs/new.ts', '');
    expect(setUp()).toMatchObject({
      stderr: expect.stringMatching(/building/),
      calls: expect.not.stringMatching(/npm/),
    });
    write('package-lock.json', lockFile('2'));
    expect(setUp().calls).toMatch(/npm ci/);
    write('node_modules/cap/index.js', 'throw new Error("built for another Node")');
    expect(setUp().calls).toMatch(/npm rebuild cap better-sqlite3/);
  });

  it('adds the test tools only when asked', () => {
    const { setUp } = project();
    expect(setUp().calls).not.toMatch(/chromium/);
    expect(setUp('--tests').calls).toMatch(/install .*chromium/);
  });

  it('gives the line to run when it cannot install', () => {
    const { status, stderr, calls } = project({ commands: [], aptStatus: 100 }).setUp();
    expect(status).toBe(2);
    expect(stderr).toMatch(/Run: sudo apt-get update && sudo apt-get install .* redis-server .*python3\n$/);
    expect(calls).not.toMatch(/npm/);
  });

  it('does not install through a linked node_modules', () => {
    const { root, setUp } = project();
    symlinkSync(scratchDir(), join(root, 'node_modules'));
    expect(setUp()).toMatchObject({ status: 2, stderr: expect.stringMatching(/links to another folder/) });
  });

  it('starts wiretop in the folder that npm was called from, and lets signals reach it', async () => {
    const { root, env } = project();
    const from = scratchDir();
    const child = spawn(process.execPath, ['scripts/start.js', '-i', 'a b'], {
      cwd: root,
      env: { ...env, INIT_CWD: from },
    });
    expect(String(await once(child.stdout, 'data'))).toBe(`${from} -i a b\n`);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([7, null]);
  });
});
