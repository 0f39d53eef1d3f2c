import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const IMAGE = 'wiretop';
const COMPOSE = spawnSync('docker', ['compose', 'version']).status === 0 ? ['docker', 'compose'] : ['docker-compose'];

function output([program, ...args], options = {}) {
  return execFileSync(program, args, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe', ...options });
}

export const docker = (...args) => output(['docker', ...args]);

export function buildImage() {
  output(['docker', 'build', '--network', 'host', '-t', IMAGE, '.'], { stdio: 'inherit' });
}

export function makeKeys() {
  const [, publicKey, secretKey] = /: (\w+)\n.*=(\w+)/.exec(docker('run', '--rm', IMAGE, 'keygen', '--env'));
  return { publicKey, secretKey };
}

/** Runs wire.js in the image. */
export function wire(args, input = '') {
  const script = readFileSync(new URL('wire.js', import.meta.url), 'utf8');
  const container = [
    '--rm',
    '-i',
    '--network',
    'host',
    '--user',
    '0',
    '--cap-add',
    'NET_ADMIN',
    '--entrypoint',
    'node',
  ];
  output(['docker', 'run', ...container, IMAGE, '--input-type=module', '-e', script, ...args], { input });
}

/** Compose files as a project of its own, with `settings` in place of .env. `selection` names files and profiles. */
export class Stack {
  constructor(project, selection, settings) {
    this.selection = selection;
    this.project = project;
    this.settings = settings;
  }

  compose(...args) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(WIRETOP|COMPOSE)_/.test(name));
    const env = { ...Object.fromEntries(inherited), ...this.settings };
    return output([...COMPOSE, '-p', this.project, ...this.selection, '--env-file', `${ROOT}.env.example`, ...args], {
      env,
    });
  }

  /** What `docker inspect` says of each container, by service. */
  containers() {
    const ids = docker('ps', '-aq', '--filter', `label=com.docker.compose.project=${this.project}`).trim().split('\n');
    const all = JSON.parse(docker('inspect', ...ids));
    return Object.fromEntries(
      all.map((container) => [container.Config.Labels['com.docker.compose.service'], container]),
    );
  }
}
