import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startDnsServer } from './dns-server.js';

export default async function setup() {
  const scratch = mkdtempSync(join(tmpdir(), 'wiretop-test-'));
  // Services that drop root must still reach their files.
  chmodSync(scratch, 0o755);
  process.env.TEST_SCRATCH = scratch;
  // Whatever its -n, a wiretop that a test starts asks no real resolver.
  const dns = await startDnsServer();
  process.env.WIRETOP_DNS_SERVER = dns.address;
  // Nor does it write to this machine's syslog.
  process.env.WIRETOP_SYSLOG_SOCKET = join(scratch, 'no-syslog');
  return async () => {
    await dns.stop();
    rmSync(scratch, { recursive: true, force: true });
  };
}
