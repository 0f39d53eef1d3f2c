import { Resolver } from 'node:dns/promises';
import { existsSync } from 'node:fs';
import { canonicalAddress, parseAddress } from '../net/ip.js';
import { codeOf } from '../runtime/errors.js';
import { readUserLines, withoutTrailingComment } from '../text/user-file.js';

const HOSTS_FILE = '/etc/hosts';
/** The server has answered, but with nothing that can be used. Other errors are worth trying again. */
const NO_ANSWER = new Set(['ENOTFOUND', 'ENODATA', 'EBADRESP', 'EBADNAME']);

/** The name under which an address's PTR record lies (RFC 1035 3.5, RFC 3596 2.5). */
export function reverseName(ip: string): string {
  const bytes = parseAddress(ip) ?? new Uint8Array();
  if (bytes.length === 4) return `${bytes.reverse().join('.')}.in-addr.arpa`;
  return `${[...Buffer.from(bytes).toString('hex')].reverse().join('.')}.ip6.arpa`;
}

function readHostsFile(): Map<string, string> {
  const names = new Map<string, string>();
  for (const { text } of existsSync(HOSTS_FILE) ? readUserLines(HOSTS_FILE, 'hosts file') : []) {
    const [address, name] = withoutTrailingComment(text).split(/\s+/);
    const ip = canonicalAddress(address);
    if (ip && name && !names.has(ip)) names.set(ip, name);
  }
  return names;
}

async function firstOf(answer: Promise<string[]>): Promise<string | null> {
  try {
    return (await answer)[0] ?? null;
  } catch (error) {
    if (NO_ANSWER.has(codeOf(error) ?? '')) return null;
    throw error;
  }
}

/** DNS queries that take no thread and can be cancelled. Each gives null if there is no record, and rejects on failure. */
export class DnsClient {
  private readonly resolver = new Resolver({ timeout: 2000, tries: 2 });
  private hostsFile: Map<string, string> | undefined;

  /** Null stands for the machine's own servers and its hosts file. */
  constructor(servers: readonly string[] | null) {
    if (!servers) return;
    this.resolver.setServers(servers);
    this.hostsFile = new Map([
      ['127.0.0.1', 'localhost'],
      ['::1', 'localhost'],
    ]);
  }

  async nameOf(ip: string): Promise<string | null> {
    return (this.hostsFile ??= readHostsFile()).get(ip) ?? firstOf(this.resolver.resolvePtr(reverseName(ip)));
  }

  addressOf(name: string): Promise<string | null> {
    return firstOf(this.resolver.resolve4(name));
  }

  close(): void {
    this.resolver.cancel();
  }
}
