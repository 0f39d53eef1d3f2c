// QUIC's versions, and the public constants that protect their Initial packets.

export interface QuicVersion {
  readonly name: string;
  /** Null for a version whose first packets are not opened. */
  readonly salt: Buffer | null;
  /** Starts each key's label. */
  readonly labelPrefix: string;
  /** The long header's type bits for an Initial packet. */
  readonly initialType: number;
  /** The handshake is Google's own, of tags and values, not TLS. */
  readonly isTagged: boolean;
  /** Before draft 22, one byte held the lengths of both connection ids. */
  readonly hasPackedIdLengths: boolean;
}

export const SALTS = {
  /** RFC 9001, 5.2. */
  v1: '38762cf7f55934b34d179ae6a4c80cadccbb7f0a',
  /** RFC 9369, 3.3.1. */
  v2: '0dede3def700a6db819381be6e269dcbf9bd2ed9',
  v2Draft: 'a707c203a59b47184a1d62ca570406ea7ae3e5d3',
  draft29: 'afbfec289993d24c9e9786f19c6111e04390a899',
  draft23: 'c3eef712c72ebb5a11a7d2432bb46365bef9f502',
  draft21: '7fbcdb0e7c66bbe9193a96cd21519ebd7a02644a',
  Q050: '504574efd066fe2f9d945cfcdbd3a7f0d3b56b45',
  T050: '7ff579e5acd072915580304c43a2367c60488310',
  T051: '7a4edef4e7ccee5fa4506c19124fc8ccda6e033d',
};

function version(name: string, salt: string | null, isTagged = false): QuicVersion {
  return {
    name,
    salt: salt === null ? null : Buffer.from(salt, 'hex'),
    labelPrefix: 'quic',
    initialType: 0,
    isTagged,
    hasPackedIdLengths: salt === null,
  };
}

function numberOf(tag: string): number {
  return Buffer.from(tag).readUInt32BE();
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function draftSalt(draft: number): string | null {
  if (draft >= 33) return SALTS.v1;
  if (draft >= 29) return SALTS.draft29;
  if (draft >= 23) return SALTS.draft23;
  return draft === 22 ? SALTS.draft21 : null;
}

const VERSIONS = new Map<number, QuicVersion>([
  [0x00000001, version('1', SALTS.v1)],
  [0x6b3343cf, { ...version('2', SALTS.v2), labelPrefix: 'quicv2', initialType: 1 }],
  [0x709a50c4, { ...version('2 draft', SALTS.v2Draft), labelPrefix: 'quicv2', initialType: 1 }],
  ...range(1, 34).map((draft) => [0xff000000 + draft, version(`draft ${draft}`, draftSalt(draft))] as const),
  // Meta's mvfst.
  [0xfaceb001, version('mvfst 22', SALTS.draft21)],
  [0xfaceb002, version('mvfst 27', SALTS.draft23)],
  ...range(0xfaceb003, 0xfaceb004).map((number) => [number, version('mvfst', SALTS.v1)] as const),
  ...range(0xfaceb00e, 0xfaceb013).map((number) => [number, version('mvfst', SALTS.draft23)] as const),
  // Google's, which were sent in the clear up to Q046.
  ...range(24, 46).map((number) => [numberOf(`Q0${number}`), version(`Q0${number}`, null, true)] as const),
  [numberOf('Q050'), version('Q050', SALTS.Q050, true)],
  [numberOf('T050'), version('T050', SALTS.T050)],
  [numberOf('T051'), version('T051', SALTS.T051)],
]);

/** Sent only to make a server list its versions (RFC 9000, section 15). */
const RESERVED = { ...version('negotiation', null), hasPackedIdLengths: false };

export function quicVersion(number: number): QuicVersion | undefined {
  return (number & 0x0f0f0f0f) === 0x0a0a0a0a ? RESERVED : VERSIONS.get(number);
}
