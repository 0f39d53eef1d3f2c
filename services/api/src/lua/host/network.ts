import { Inject, Injectable } from '@nestjs/common';
import { DnsClient } from '../../../../../libs/dns/dns-client.js';
import { canonicalAddress, isGroupAddress } from '../../../../../libs/net/ip.js';
import type { Options } from '../../../../../libs/options/options.js';
import { OPTIONS } from '../../../../../libs/service/tokens.js';
import type { HostService, Principal } from './service.js';

const MAX_DOWNLOAD_BYTES = 16 << 20;

async function download(url: string, credentials: string | undefined, signal: AbortSignal): Promise<object | null> {
  const headers: Record<string, string> = {};
  if (credentials) headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
  const response = await fetch(url, { headers, signal });
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += piece.length) > MAX_DOWNLOAD_BYTES) return null;
    pieces.push(piece);
  }
  return {
    CONTENT: new Uint8Array(Buffer.concat(pieces)),
    CONTENT_LEN: size,
    CONTENT_TYPE: response.headers.get('content-type') ?? '',
    RESPONSE_CODE: response.status,
    EFFECTIVE_URL: response.url,
  };
}

@Injectable()
export class NetworkService implements HostService {
  private dns: DnsClient | undefined;

  constructor(@Inject(OPTIONS) private readonly options: Options) {}

  readonly functions = {
    reverseLookup: async (_: Principal, address: string) => {
      const ip = canonicalAddress(address);
      if (!ip || isGroupAddress(ip)) return null;
      return (this.dns ??= new DnsClient(this.options.dnsServer)).nameOf(ip).catch(() => null);
    },

    httpGet: async ({ caller, signal }: Principal, url: string, seconds: number, credentials?: string) => {
      // With `-l 0`, a request from this machine is an administrator's.
      if (this.options.disableLogin === 'localhost' && caller.role !== 'administrator') return null;
      if (!/^https?:\/\//i.test(url)) return null;
      const limit = new AbortController();
      const timer = setTimeout(() => limit.abort(), Math.min(seconds || Infinity, this.options.scriptTimeout) * 1000);
      return download(url, credentials, AbortSignal.any([signal, limit.signal]))
        .catch(() => null)
        .finally(() => clearTimeout(timer));
    },
  };
}
