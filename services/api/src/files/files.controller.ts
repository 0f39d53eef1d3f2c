import { realpath, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { All, Controller, Get, Inject, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { Access, type AccessLevel } from '../auth/access.js';
import { HttpError } from '../http/http-error.js';
import { isForPrograms } from '../http/paths.js';
import { OVERLAY_POLICY } from '../http/security-headers.js';
import { Site } from '../http/site.js';
import { ASSETS_DIR, BUILT_IN_DOCS_DIR, overlayDir } from './document-roots.js';

/** ntopng keeps its TLS key and its page fragments among the documents. */
const NEVER_SERVED = /^\/ssl\/|\/\.|\.(inc|pem|key|lua)$/i;

/** The build puts a hash of the content in these names. */
const HASHED_ASSET = /-[A-Z\d]{8}\.\w+$/;

/** What the login page needs is public, and so, as in ntopng, is any style sheet or script. */
function accessTo(path: string): AccessLevel {
  return !isForPrograms(path) && /^\/assets\/|^\/favicon\.\w+$|\.(css|js)$/.test(path) ? 'public' : 'user';
}

/** The file's real place under `root`, as a URL path, unless it is no file or a link leads out. */
async function locate(root: string, path: string): Promise<string | null> {
  try {
    const [realRoot, file] = await Promise.all([realpath(root), realpath(join(root, path))]);
    const inside = `/${relative(realRoot, file)}`;
    return !NEVER_SERVED.test(inside) && (await stat(file)).isFile() ? inside : null;
  } catch {
    return null;
  }
}

/** Whatever no other route takes. Its module comes last. */
@Controller()
export class FilesController {
  private readonly overlay: string | null;

  constructor(
    @Inject(OPTIONS) options: Options,
    @Inject(Site) private readonly site: Site,
  ) {
    this.overlay = overlayDir(options.httpdocsDir, '-1');
  }

  @Get()
  @Access('user')
  home(@Req() request: Request, @Res() response: Response): void {
    response.redirect(this.site.url(`/lua/index.lua${request.url.slice(1)}`));
  }

  @All('*path')
  @Access(accessTo)
  async serve(@Req() request: Request, @Res() response: Response): Promise<void> {
    const path = decodeURIComponent(request.path);
    const candidates = this.candidates(request.method, path);
    if (candidates.length > 0 && NEVER_SERVED.test(path)) throw new HttpError('forbidden', 'that file is not served');
    for (const [root, wanted] of candidates) {
      const file = await locate(root, wanted);
      if (!file) continue;
      if (root === this.overlay) response.set('Content-Security-Policy', OVERLAY_POLICY);
      const isFinal = root === ASSETS_DIR && HASHED_ASSET.test(file);
      response.set('Cache-Control', isFinal ? 'private, max-age=31536000, immutable' : 'private, no-cache');
      return response.sendFile(file, { root, cacheControl: false });
    }
    throw new HttpError('not-found', `nothing answers ${request.method} ${path}`);
  }

  private candidates(method: string, path: string): [root: string, path: string][] {
    if (isForPrograms(path) || (method !== 'GET' && method !== 'HEAD')) return [];
    const builtIn: [string, string] = path.startsWith('/assets/')
      ? [ASSETS_DIR, path.slice('/assets'.length)]
      : [BUILT_IN_DOCS_DIR, path];
    return this.overlay ? [[this.overlay, path], builtIn] : [builtIn];
  }
}
