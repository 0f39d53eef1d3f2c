// Stands in for the public captures: about as many flows and packets, of TLS, HTTP, DNS and bytes that nothing can name.
const CAPTURES = 200;
const FLOWS_PER_CAPTURE = 10;
const DOMAINS = ['netflix.com', 'google.com', 'github.com', 'wikipedia.org', 'example.org', 'example.net'];
const [TCP, UDP] = [6, 17];
const [FIN, SYN, PSH, ACK] = [0x01, 0x02, 0x08, 0x10];

const hex = (text) => Buffer.from(text, 'hex');
const uint16 = (value) => Buffer.from([value >> 8, value]);
const sized = (...parts) => Buffer.concat([uint16(Buffer.concat(parts).length), ...parts]);

/** An untagged IPv4 frame, whose checksums are left at 0. */
function frame(proto, from, to, flags, payload) {
  const transport = Buffer.alloc(proto === TCP ? 20 : 8);
  transport.writeUInt16BE(from.port, 0);
  transport.writeUInt16BE(to.port, 2);
  if (proto === TCP) {
    transport.writeUInt32BE(from.sequence, 4);
    transport.writeUInt32BE(flags & ACK ? to.sequence : 0, 8);
    transport.set([0x50, flags, 0xff, 0xff], 12);
    from.sequence += payload.length + (flags & (SYN | FIN) ? 1 : 0);
  } else {
    transport.writeUInt16BE(transport.length + payload.length, 4);
  }
  const ip = [
    hex('4500'),
    uint16(20 + transport.length + payload.length),
    Buffer.from([0, 0, 0x40, 0, 64, proto, 0, 0]),
  ];
  return Buffer.concat([hex('0200000000020200000000010800'), ...ip, from.address, to.address, transport, payload]);
}

function tlsHello(type, noise, ciphersAndCompression, extensions) {
  const body = sized(hex('0303'), noise(32), hex('00'), hex(ciphersAndCompression), sized(...extensions));
  return Buffer.concat([hex('160303'), sized(Buffer.from([type, 0]), body)]);
}

function tls(host, noise) {
  const serverName = Buffer.concat([hex('0000'), sized(sized(hex('00'), sized(Buffer.from(host))))]);
  const data = (length) => Buffer.concat([hex('170303'), sized(noise(length))]);
  const messages = [
    tlsHello(1, noise, '000413011302' + '0100', [serverName, hex('002b0003020304'), hex('001000050003026832')]),
    tlsHello(2, noise, '1301' + '00', [hex('002b00020304')]),
  ];
  for (let turn = 0; turn < 11; turn++) messages.push(data(80), data(1000));
  return { proto: TCP, port: 443, messages };
}

function http(host, noise) {
  const request = `GET /index.html HTTP/1.1\r\nHost: ${host}\r\nUser-Agent: curl/8.5.0\r\nAccept: */*\r\n\r\n`;
  const head = 'HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Length: 1200\r\n\r\n';
  const exchange = [Buffer.from(request), Buffer.concat([Buffer.from(head), noise(1200)])];
  return { proto: TCP, port: 80, messages: [...exchange, ...exchange, ...exchange] };
}

function dns(host, noise) {
  const id = noise(2);
  const labels = host.split('.').map((label) => Buffer.from([label.length, ...Buffer.from(label)]));
  const question = Buffer.concat([...labels, hex('0000010001')]);
  const query = Buffer.concat([id, hex('01000001000000000000'), question]);
  const answer = Buffer.concat([id, hex('81800001000100000000'), question, hex('c00c000100010000003c0004'), noise(4)]);
  return { proto: UDP, port: 53, messages: [query, answer] };
}

function opaque(proto) {
  return (_host, noise) => ({ proto, port: 7001, messages: Array.from({ length: 20 }, () => noise(200)) });
}

const KINDS = [tls, tls, tls, tls, http, dns, dns, dns, opaque(TCP), opaque(UDP)];

/** The two ends take turns to send `messages`, the client first. */
function conversation({ proto, port, messages }, number) {
  const client = { address: Buffer.from([10, 0, 0, 1 + (number % 250)]), port: 32768 + number, sequence: 1000 };
  const server = { address: Buffer.from([198, 18, 0, 1 + (number % 199)]), port, sequence: 5000 };
  const send = (turn, flags, payload = Buffer.alloc(0)) =>
    turn % 2 === 0 ? frame(proto, client, server, flags, payload) : frame(proto, server, client, flags, payload);
  const control = (steps) => (proto === TCP ? steps.map((flags, turn) => send(turn, flags)) : []);
  return [
    ...control([SYN, SYN | ACK, ACK]),
    ...messages.map((message, turn) => send(turn, PSH | ACK, message)),
    ...control([FIN | ACK, FIN | ACK, ACK]),
  ];
}

/** Lists of frames. `random` gives numbers from 0 to 1. */
export function generatedCaptures(random) {
  const noise = (length) => Buffer.from(Array.from({ length }, () => Math.floor(random() * 256)));
  const flow = (number) => {
    const host = `host${number % 97}.${DOMAINS[number % DOMAINS.length]}`;
    return conversation(KINDS[number % KINDS.length](host, noise), number);
  };
  return Array.from({ length: CAPTURES }, (_, capture) =>
    Array.from({ length: FLOWS_PER_CAPTURE }, (_, index) => flow(capture * FLOWS_PER_CAPTURE + index)).flat(),
  );
}
