import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Rights, ScriptDirs } from '../protocol.js';
import { isWithin, layersOf, locate } from './overlays.js';

/** Keys and Redis's files, by name, wherever they are. */
const SECRET_NAME = /\.(pem|key|rdb|aof|sock)$/i;
/** What wiretop keeps in the data directory for itself. Its log may hold the first password. */
const SECRET_DATA = /^((redis|ssl|appendonlydir)(\/|$)|\.?wiretop[.-]|ntopng-users\.conf)/i;
/** Stored traffic, which covers every network: each interface's folder, and the historian's own. */
const TRAFFIC_DATA = /^(\d+|history|series|datadump)(\/|$)/i;
/** What only the historian writes. */
const HISTORIAN_DATA = /^(\d+\/flows|history|series|datadump)([/.]|$)|^\d+\/.*\.sqlite(-\w+)?$/i;

export class AccessDenied extends Error {
  constructor(path: string, reason: string) {
    super(`${path}: Permission denied (${reason})`);
  }
}

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Decides which files one run may touch. Every path that a script gives goes through here. */
export class Files {
  private realRoots: { data: string; install: string; code: string[]; secrets: string[] } | undefined;

  constructor(
    readonly dirs: ScriptDirs,
    private readonly rights: Rights,
  ) {}

  get dataDir(): string {
    return this.roots().data;
  }

  /** The file to open for reading, after overlays and links. A relative path starts at the install directory. */
  readable(path: string): string {
    return this.checkRead(path, locate(this.dirs, this.absolute(path)));
  }

  /** Every layer of a directory. */
  readableLayers(path: string): string[] {
    return layersOf(this.dirs, this.absolute(path)).map((layer) => this.checkRead(path, layer));
  }

  /** Only the data directory is writable, so that no script can plant code for another caller to run. */
  writable(path: string): string {
    const real = this.checkRead(path, this.absolute(path));
    const { data, code } = this.roots();
    const isCode = code.some((dir) => isWithin(dir, real) && !isWithin(dir, data));
    // What is still a link here leads to a file that does not exist yet, anywhere.
    if (!isWithin(data, real) || isCode || isLink(real)) {
      throw new AccessDenied(path, 'scripts write only under the data directory');
    }
    if (HISTORIAN_DATA.test(relative(data, real))) throw new AccessDenied(path, 'history is read-only');
    return real;
  }

  /** A short name for error messages. */
  nameOf(real: string): string {
    const { code, data } = this.roots();
    const root = [...code, data].find((dir) => isWithin(dir, real));
    return root === undefined ? real : relative(root, real);
  }

  private absolute(path: string): string {
    if (path.includes('\0')) throw new AccessDenied(path.replaceAll('\0', '?'), 'the name holds a zero byte');
    return resolve(this.dirs.install, path);
  }

  private checkRead(given: string, path: string): string {
    const { data, code, secrets, install } = this.roots();
    // The built-in files hold no links, and every page loads dozens of them.
    const isBuiltIn = isWithin(this.dirs.install, path) && !isWithin(install, data);
    const real = isBuiltIn ? install + path.slice(this.dirs.install.length) : realPath(path);
    const isCode = code.some((dir) => isWithin(dir, real) && !(isWithin(dir, data) && isWithin(data, real)));
    const inData = !isCode && isWithin(data, real) ? relative(data, real) : undefined;
    if (!isCode && inData === undefined) {
      throw new AccessDenied(given, 'outside the script, document and data directories');
    }
    if (SECRET_NAME.test(real) || secrets.some((file) => real.startsWith(file)) || SECRET_DATA.test(inData ?? '')) {
      throw new AccessDenied(given, 'it may hold secrets');
    }
    if (!this.rights.allNetworks && TRAFFIC_DATA.test(inData ?? '')) {
      throw new AccessDenied(given, 'it covers networks that this user may not see');
    }
    return real;
  }

  private roots(): NonNullable<Files['realRoots']> {
    const { install, data, httpdocs, scripts, callbacks, secrets } = this.dirs;
    return (this.realRoots ??= {
      data: realPath(data),
      install: realPath(install),
      code: [callbacks, scripts, httpdocs, install].filter((dir) => dir !== null).map(realPath),
      secrets: secrets.map(realPath),
    });
  }
}
