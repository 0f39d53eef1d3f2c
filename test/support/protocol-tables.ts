// The rows that docs/protocols.md must hold, derived from the code.
import { categoryOfProtocol, knownServices } from '../../services/probe/src/classify/domains/index.js';
import { SIGNATURES } from '../../services/probe/src/classify/signatures/catalogue.js';
import { IP_PROTOCOL_NAMES } from '../../services/probe/src/classify/signatures/ip-protocols.js';
import { TCP, UDP } from '../../services/probe/src/classify/signatures/signature.js';

const byName = (a: string, b: string) => a.localeCompare(b, 'en');
const sortedSet = (names: string[]) => [...new Set(names)].sort(byName);
const code = (name: string) => `\`${name}\``;

function ranges(ports: number[]): string {
  const firsts = [...new Set(ports)].filter((port) => !ports.includes(port - 1)).sort((a, b) => a - b);
  const lastFrom = (port: number): number => (ports.includes(port + 1) ? lastFrom(port + 1) : port);
  return firsts.map((first) => (lastFrom(first) === first ? first : `${first}-${lastFrom(first)}`)).join(', ');
}

export function signatureRows(): string[][] {
  const nameOf = ({ l7, app }: { l7: string; app?: string }) => (app ? `${l7}.${app}` : l7);
  return sortedSet(SIGNATURES.map(nameOf)).map((name) => {
    const own = SIGNATURES.filter((signature) => nameOf(signature) === name);
    const transports = Object.entries({ TCP, UDP }).filter(([, bit]) => own.some(({ over }) => over & bit));
    return [
      code(name),
      categoryOfProtocol(own[0].app ?? own[0].l7) ?? '',
      transports.map(([transport]) => transport).join(', '),
      own.some(({ ports }) => !ports) ? 'yes' : 'no',
      ranges(own.flatMap(({ ports }) => ports ?? [])),
    ];
  });
}

export function ipProtocolRows(): string[][] {
  const entries = Object.entries(IP_PROTOCOL_NAMES);
  const numbersOf = (name: string) => entries.filter((entry) => entry[1] === name).map(([number]) => number);
  return sortedSet(Object.values(IP_PROTOCOL_NAMES)).map((name) => [code(name), numbersOf(name).join(', ')]);
}

export function serviceRows(): string[][] {
  const appsOf = (category: string) =>
    knownServices().flatMap((service) => (service.category === category ? [service.app] : []));
  return sortedSet(knownServices().map(({ category }) => category)).map((category) => [
    category,
    sortedSet(appsOf(category)).map(code).join(', '),
  ]);
}
