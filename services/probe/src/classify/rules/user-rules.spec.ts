import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { UserError } from '../../../../../libs/runtime/errors.js';
import { Flow, tcp, udp } from '../../../../../test/support/classify/flow.js';
import { dnsQuery } from '../../../../../test/support/classify/messages.js';
import { clientHello, record } from '../../../../../test/support/classify/tls.js';
import { Inspection } from '../classifier.js';
import { createClassifier } from '../index.js';

const folder = mkdtempSync(join(tmpdir(), 'wiretop-rules-'));
const rulesFile = join(folder, 'protos.txt');
afterAll(() => rmSync(folder, { recursive: true }));

function withRules(content: string | Buffer, notices: string[] = []) {
  writeFileSync(rulesFile, content);
  return {
    classifier: createClassifier({ capacity: 2, rulesFile, useNdpi: false, notice: (text) => notices.push(text) }),
  };
}

const SYN = { flags: 0x02 };

describe('the protocol file', () => {
  it('names a flow by its port from the first packet, and keeps what the content shows', () => {
    const flow = tcp(8000, withRules('tcp:8000,udp:6000-6010@MyApp=800')).client('', SYN);
    expect(flow.verdict).toMatchObject({ l7: 'MyApp', app: null, confidence: 'rule' });
    flow.client('GET / HTTP/1.1\r\nHost: www.netflix.com\r\n\r\n');
    expect(flow.verdict).toMatchObject({
      l7: 'MyApp',
      app: null,
      host: 'www.netflix.com',
      details: { http: { method: 'GET' } },
    });
  });

  it('takes the end with the named port for the server', () => {
    const flow = udp(6010, withRules('udp:6000-6010@MyApp')).server('hello');
    expect(flow.verdict.l7).toBe('MyApp');
    expect(flow.result & Inspection.SENDER_IS_SERVER).toBeTruthy();
  });

  it('ignores a client that happens to draw a named port', () => {
    const rules = 'tcp:50000,udp:50000@MyApp';
    expect(tcp(9000, withRules(rules)).client('', SYN).verdict.l7).toBe('Unknown');
    expect(udp(53, withRules(rules)).client(dnsQuery('a.example')).verdict.l7).toBe('DNS');
  });

  it('names the application by the longest part of a host name, ahead of the built-in domains', () => {
    const rules = 'host:"flix"@Short\nhost:"NETFLIX.c"@Long\nhost:"tv"@Tiny';
    const named = (name: string) => tcp(443, withRules(rules)).client(record(clientHello({ name }))).verdict;
    expect(named('www.netflix.com')).toMatchObject({ l7: 'TLS', app: 'Long', confidence: 'rule' });
    expect(named('a.tv').app).toBe('Tiny');
    expect(named('shop.example')).toMatchObject({ app: null, confidence: 'dpi' });
  });

  it('matches addresses at either end, ahead of ports', () => {
    const rules = 'tcp:443@ByPort\nip:198.51.100.0/24:443@Portal\nip:192.0.2.1@Desk\nipv6:[2001:db8::]/64@Lab';
    const ips: [string, string] = ['2001:db8:1::1', '2001:db8::9'];
    expect(tcp(443, withRules(rules)).client('', SYN).verdict.l7).toBe('Portal');
    expect(new Flow(1, 0, { ...withRules(rules), clientPort: 0 }).client('ping').verdict.l7).toBe('Desk');
    expect(udp(9, { ...withRules(rules), ips }).client('x').verdict.l7).toBe('Lab');
  });

  it('extends a known protocol, however it is spelled', () => {
    expect(tcp(81, withRules('tcp:81@http')).client('', SYN).verdict).toMatchObject({ l7: 'HTTP', category: 'Web' });
  });

  it('is forgotten with the flow', () => {
    const setup = withRules('tcp:8000@MyApp');
    tcp(8000, setup).client('', SYN);
    setup.classifier.release(0);
    expect(tcp(9000, setup).client('', SYN).verdict.l7).toBe('Unknown');
  });

  it('reads what Windows editors save, and says once what it skips', () => {
    const notices: string[] = [];
    const text =
      '\ufeff# ours\r\nnbpf:"port 1"@A\r\nnbpf:"port 2"@B\r\n TCP : 8000 , host:“a.example” @ Büro # note\r\n';
    expect(tcp(8000, withRules(Buffer.from(text, 'utf16le'), notices)).client('', SYN).verdict.l7).toBe('Büro');
    expect(notices.filter((notice) => notice.includes('nbpf'))).toHaveLength(1);
  });

  it.each([
    ['tcp:8000', 'names no protocol'],
    ['tcp:70000@A', '"70000" is not a port'],
    ['udp:9-1@A', 'the range 9-1 is empty'],
    ['tcp:80,81@A', '"81" is not a matcher'],
    ['ip:10.0.0.0/40@A', 'is not an address'],
    ['host:""@A', 'is not part of a host name'],
    ['tcp:80@<b>', 'is not a protocol name'],
    ['tcp:80@A=70000', 'is too large'],
    ['@A', 'nothing stands before'],
  ])('refuses %s, with file and line', (line, problem) => {
    const load = () => withRules(`# ours\n${line}\n`);
    expect(load).toThrow(UserError);
    expect(load).toThrow(`${rulesFile}:2: `);
    expect(load).toThrow(problem);
  });
});
