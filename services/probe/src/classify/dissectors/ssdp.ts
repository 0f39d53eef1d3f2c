// SSDP, the discovery step of the UPnP Device Architecture: HTTP's syntax over UDP.
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { find, LF, startsWith } from './bytes.js';
import { HeaderLines } from './header-lines.js';
import { SENDER_IS_CLIENT, type Session, SettledSession } from './session.js';

const lines = new HeaderLines();

export function openSsdp({ data, payloadStart: start, payloadEnd: end }: PacketView): Session | null {
  const isRequest =
    startsWith(data, start, end, 'M-SEARCH * HTTP/1.') || startsWith(data, start, end, 'NOTIFY * HTTP/1.');
  if (!isRequest && !startsWith(data, start, end, 'HTTP/1.1 200 OK')) return null;
  const findings = new Findings('SSDP');
  lines.reset(data, find(data, start, end, LF) + 1, end);
  while (lines.advance()) {
    if (lines.is('st') || lines.is('nt')) findings.setExtra('SSDP target', lines.value());
    else if (lines.is('server') || lines.is('user-agent')) findings.setExtra('SSDP software', lines.value());
    else if (lines.is('location')) findings.setExtra('SSDP location', lines.value());
  }
  return new SettledSession(findings, isRequest ? SENDER_IS_CLIENT : 0);
}
