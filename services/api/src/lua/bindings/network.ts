import { formatIpv4 } from '../../../../../libs/net/ip.js';
import type { Run } from '../run.js';
import { checkHeader } from '../sandbox/raw-response.js';
import { toText } from '../vm/bytes.js';
import { bind, number, optional, text, type Subject } from './binding.js';
import { hostDetails } from './hosts.js';

const DEFAULT_HTTP_SECONDS = 30;

function knownName(run: Run, host: string): string {
  const [ip, vlan] = host.split('@');
  const cached = (): string | undefined => {
    const name = run.host<Uint8Array | null>('readKey', 'get', `ntopng.dns.cache.${ip}`);
    return name?.length ? toText(name) : undefined;
  };
  const name = hostDetails(run, host)?.name ?? cached() ?? ip;
  return vlan === undefined ? name : `${name}@${vlan}`;
}

export const network: Subject = {
  title: 'Names, HTTP and ZMQ',
  bindings: [
    bind({
      name: 'ntop.getResolvedAddress',
      params: { address: text },
      doc: 'The name that is known for an address, else the address. Keeps `@vlan`, and asks no DNS server.',
      call: ({ address }, run) => knownName(run, address),
    }),
    bind({
      name: 'ntop.resolveAddress',
      params: { address: text },
      doc: 'The same, but waits for a reverse lookup at `--dns-server` if no name is known.',
      call({ address }, run) {
        const known = knownName(run, address);
        return known === address ? (run.host('reverseLookup', address) ?? address) : known;
      },
    }),
    bind({
      name: 'ntop.inet_ntoa',
      params: { number },
      doc: 'A number as a dotted IPv4 address.',
      call: ({ number }) => formatIpv4(number >>> 0),
    }),
    bind({
      name: 'ntop.httpRedirect',
      params: { url: text },
      doc: 'The text of a 302 response, for the script to print. A target on another site becomes `/`.',
      call: ({ url }) =>
        `HTTP/1.1 302 Found\r\n${checkHeader('Location', url.replace(/[^ -~]+/g, encodeURI)).join(': ')}\r\n\r\n`,
    }),
    bind({
      name: 'ntop.httpGet',
      params: { url: text, user: optional(text), password: optional(text), timeout: optional(number) },
      doc:
        '`CONTENT`, `CONTENT_LEN`, `CONTENT_TYPE`, `RESPONSE_CODE` and `EFFECTIVE_URL`, or nil if the request ' +
        'fails. HTTP and HTTPS only.',
      call: ({ url, user, password, timeout = DEFAULT_HTTP_SECONDS }, run) =>
        run.host('httpGet', url, timeout, user ? `${user}:${password ?? ''}` : undefined),
    }),
    bind({
      name: 'ntop.zmq_connect',
      params: { endpoint: text, topic: text },
      doc: "Subscribes the script's one socket to a `tcp://` or `ipc://` endpoint. Needs a caller who sees all networks.",
      call: ({ endpoint, topic }, run) => run.host('zmqConnect', endpoint, topic),
    }),
    bind({
      name: 'ntop.zmq_receive',
      doc: 'Waits for the next version 0 message and returns its body. The time limit runs on.',
      call: (_, run) => run.host('zmqReceive'),
    }),
    bind({
      name: 'ntop.zmq_disconnect',
      doc: 'Closes the socket, as the end of the script does.',
      call: (_, run) => run.host('zmqDisconnect'),
    }),
  ],
};
