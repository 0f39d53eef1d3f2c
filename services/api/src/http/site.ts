import { Inject, Injectable } from '@nestjs/common';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { withoutPrefix } from './paths.js';

/** Only there to resolve paths against. */
const BASE = 'http://wiretop.invalid';

/** Builds the URLs that we send browsers to. All are paths under `--http-prefix`. */
@Injectable()
export class Site {
  readonly prefix: string;

  constructor(@Inject(OPTIONS) options: Pick<Options, 'httpPrefix'>) {
    this.prefix = options.httpPrefix;
  }

  url(path: string): string {
    return this.prefix + path;
  }

  loginUrl(query: Record<string, string> = {}): string {
    return this.url(`/lua/login.lua?${new URLSearchParams(query)}`).replace(/\?$/, '');
  }

  /** Makes a client's wish safe to redirect to: what is not a path of ours, with or without the prefix, is `/`. */
  ownUrl(wanted: string): string {
    if (!/^\/(?![/\\])/.test(wanted) || /\p{Cc}/u.test(wanted)) return this.url('/');
    const { pathname, search, hash } = new URL(wanted, BASE);
    const path = withoutPrefix(pathname, this.prefix) ?? pathname;
    return this.url(/\/\/|^\/lua\/log(in|out)\.lua$/.test(path) ? '/' : path + search + hash);
  }
}
