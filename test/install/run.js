// `npm run test:install`: installs wiretop outside the checkout, from a tarball and from a git URL, and tries each.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compilerSettings } from '../../scripts/setup/npm-packages.js';
import { ROOT } from '../../scripts/setup/project.js';
import { checkInstalled } from './checks.js';
import { commitToNewRepository, offerSqliteBinary, packTarball } from './packages.js';

const scratch = mkdtempSync(join(tmpdir(), 'wiretop-install-'));
// Services that drop root must still reach their files.
chmodSync(scratch, 0o755);

/** `npm run` describes this checkout in the environment, which a user's shell does not. */
const OF_THIS_CHECKOUT = /^(npm_(package|lifecycle)_|npm_config_(local_prefix|allow_scripts)$|INIT_CWD$)/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_CHECKOUT.test(name))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
  ...compilerSettings(),
  ...offerSqliteBinary(join(scratch, 'binaries')),
};

function npmInstall(cwd, ...args) {
  const quick = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['install', ...quick, ...args], { cwd, env, stdio: 'inherit' });
}

/** As the manual shows it. npm 11's strictest policy proves that the list of install scripts is whole. */
function installTarballGlobally() {
  const prefix = join(scratch, 'global');
  // Under the strict policy, npm fails on a prefix that does not exist.
  mkdirSync(join(prefix, 'lib'), { recursive: true });
  const [allowScripts] = /--allow-scripts=\S+/.exec(readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8'));
  const tarball = packTarball(scratch);
  // That policy also asks about the package's own `prepare`, although npm does not run it for a tarball.
  const policy = ['--strict-allow-scripts', `${allowScripts},file:${tarball}`];
  npmInstall(scratch, '--global', '--prefix', prefix, ...policy, tarball);
  return { command: join(prefix, 'bin/wiretop'), home: join(prefix, 'lib/node_modules/wiretop') };
}

function installFromGitIntoProject() {
  const project = join(scratch, 'project');
  const { allowScripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, allowScripts }));
  npmInstall(project, commitToNewRepository(join(scratch, 'wiretop.git')));
  return { command: join(project, 'node_modules/.bin/wiretop'), home: join(project, 'node_modules/wiretop') };
}

try {
  await checkInstalled('tarball', installTarballGlobally(), join(scratch, 'from-tarball'));
  await checkInstalled('git', installFromGitIntoProject(), join(scratch, 'from-git'));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
