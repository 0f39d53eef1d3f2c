import { describe, expect, it } from 'vitest';
import { tcp } from '../../../../../test/support/classify/flow.js';
import { clientHello, record } from '../../../../../test/support/classify/tls.js';

const head = (...lines: string[]) => `${lines.join('\r\n')}\r\n\r\n`;
const REQUEST = head(
  'GET /cart?id=7 HTTP/1.1',
  'user-agent:curl/8 ',
  'HOST: Shop.Example:8088',
  'X-Forwarded-For: 10.0.0.1',
);

describe('HTTP', () => {
  it('reads the first request and its response, on any port', () => {
    const flow = tcp(8088).client(REQUEST).server(head('HTTP/1.1 404 Not Found', 'Content-Type: text/html'));
    expect(flow.verdict).toMatchObject({ l7: 'HTTP', app: null, host: 'shop.example', confidence: 'dpi' });
    expect(flow.details).toEqual({
      http: {
        method: 'GET',
        url: 'Shop.Example:8088/cart?id=7',
        userAgent: 'curl/8',
        forwardedFor: '10.0.0.1',
        status: 404,
        contentType: 'text/html',
      },
    });
    expect(flow.isOpen).toBe(false);
  });

  it('reads a request that is cut anywhere after its method', () => {
    for (let cut = 'GET /'.length; cut < REQUEST.length; cut++) {
      const flow = tcp(80).client(REQUEST.slice(0, cut)).client(REQUEST.slice(cut));
      expect(flow.details.http, `cut at ${cut}`).toEqual(tcp(80).client(REQUEST).details.http);
    }
  });

  it('passes over 100 Continue', () => {
    const flow = tcp(80).client(REQUEST).server(head('HTTP/1.1 100 Continue')).server(head('HTTP/1.1 201 Created'));
    expect(flow.details.http?.status).toBe(201);
  });

  it.each([
    [head('GET http://shop.example/ HTTP/1.0'), { l7: 'HTTP_Proxy', host: 'shop.example' }],
    [head('CONNECT www.netflix.com:443 HTTP/1.1'), { l7: 'HTTP_Connect', app: 'NetFlix' }],
    [head('GET / HTTP/1.1', 'Host: [2001:db8::1]:80'), { host: '2001:db8::1' }],
    [head('POST / HTTP/1.1', 'Content-Type: application/ocsp-request'), { l7: 'HTTP', app: 'OCSP' }],
    [head('GET / HTTP/1.1', 'Upgrade: WebSocket'), { app: 'WebSocket' }],
    [head('OPTIONS rtsp://cam.example/ RTSP/1.0', 'CSeq: 1'), { l7: 'RTSP' }],
  ])('names %j', (request, verdict) => {
    expect(tcp(3000).client(request).verdict).toMatchObject(verdict);
  });
});

describe('clear-text credentials', () => {
  const form = head('POST /login HTTP/1.1', 'Content-Type: application/x-www-form-urlencoded');
  const basic = head('GET / HTTP/1.1', 'Authorization: Basic s3cret');
  const ftp = () => tcp(21).server('220 FTP server ready\r\n');

  it.each([
    ['Basic', () => tcp(80).client(basic)],
    ['Basic after a challenge', () => tcp(80).client(REQUEST).server(head('HTTP/1.1 401 No')).client(basic)],
    ['a query', () => tcp(80).client(head('GET /in?user=ann&Password=s3cret&x=1 HTTP/1.1'))],
    ['a proxy URL', () => tcp(80).client(head('GET ftp://ann:s3cret@files.example/ HTTP/1.1'))],
    ['a form', () => tcp(80).client(form).client('user=ann&password=s3cret')],
    ['FTP', () => ftp().client('USER ann\r\n').server('331 Password required\r\n').client('PASS s3cret\r\n')],
    [
      'POP3',
      () => tcp(110).server('+OK POP3 ready\r\n').client('USER ann\r\n').server('+OK\r\n').client('PASS s3cret\r\n'),
    ],
    ['IMAP', () => tcp(143).server('* OK IMAP4rev1 ready\r\n').client('a1 LOGIN ann s3cret\r\n')],
    ['SMTP', () => tcp(25).server('220 mx.example ESMTP\r\n').client('EHLO pc\r\n').client('AUTH PLAIN s3cret\r\n')],
  ])('are flagged but not kept: %s', (_, run) => {
    const { verdict } = run();
    expect(verdict.details?.risks).toEqual(['Clear-Text Credentials']);
    expect(JSON.stringify(verdict)).not.toContain('s3cret');
  });

  it('are not seen in anonymous FTP', () => {
    const flow = ftp().client('USER anonymous\r\n').server('331 Any\r\n').client('PASS guest\r\n');
    expect(flow.verdict).toMatchObject({ l7: 'FTP_CONTROL', details: null });
  });

  it('are not seen after STARTTLS, which renames the flow', () => {
    const flow = tcp(25)
      .server('220 mx.example ESMTP\r\n')
      .client('EHLO pc\r\n')
      .client('STARTTLS\r\n')
      .server('220 Go\r\n');
    flow.client(record(clientHello({ name: 'mx.example' })));
    expect(flow.verdict).toMatchObject({ l7: 'SMTPS', host: 'mx.example' });
    expect(flow.details.risks).toBeUndefined();
  });
});
