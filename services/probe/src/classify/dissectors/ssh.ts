// SSH's identification strings (RFC 4253, 4.2).
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { Risk } from '../risks.js';
import { find, isDigit, LF, startsWith, text } from './bytes.js';
import { CHANGED, MORE, type Session } from './session.js';

const PREFIX = 'SSH-';
const MAX_SSH_PACKETS = 6;

function isIdentification(data: Buffer, start: number, end: number): boolean {
  const version = start + PREFIX.length;
  return startsWith(data, start, end, PREFIX) && startsWith(data, version + 1, end, '.') && isDigit(data[version]);
}

class SshSession implements Session {
  readonly heldBytes = 0;
  readonly maxPackets = MAX_SSH_PACKETS;
  readonly findings = new Findings('SSH');

  constructor(private readonly client: number) {}

  feed({ data, payloadStart: start, payloadEnd: end }: PacketView, direction: number): number {
    if (!isIdentification(data, start, end)) return MORE;
    const ssh = (this.findings.detail.ssh ??= {});
    const isClient = direction === this.client;
    const software = text(data, start, find(data, start, end, LF)).trimEnd();
    ssh[isClient ? 'client' : 'server'] = software;
    // 1.99 announces version 2 with a fallback.
    if (software.startsWith('SSH-1.') && !software.startsWith('SSH-1.99')) {
      this.findings.addRisk(isClient ? Risk.OBSOLETE_SSH_CLIENT : Risk.OBSOLETE_SSH_SERVER);
    }
    return CHANGED | (ssh.client === undefined || ssh.server === undefined ? MORE : 0);
  }
}

/** `client` is the direction that the client sends in: both ends say the same things, so content cannot tell. */
export function openSsh({ data, payloadStart, payloadEnd }: PacketView, client: number): Session | null {
  return isIdentification(data, payloadStart, payloadEnd) ? new SshSession(client) : null;
}
