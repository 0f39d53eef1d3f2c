// The binding to libndpi. Its structures change with each release, so only a release that was measured is loaded.
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';

const SONAME = 'libndpi.so.4.2';
const KNOWN_REVISION = /^4\.2\.\d/;
/** Little-endian, with 64-bit pointers, and an 8-byte structure returned in a register. */
const KNOWN_ARCHITECTURES = ['x64', 'arm64'];

/** Offsets in `struct ndpi_flow_struct` of release 4.2 (ndpi_typedefs.h). */
export const FlowStruct = { UPPER_PROTOCOL: 0, LOWER_PROTOCOL: 2, CONFIDENCE: 16, RISKS: 320, SIZE: 688 } as const;
/** `ndpi_confidence_t`: the values below this one are guesses by port or address. */
export const FIRST_CONTENT_CONFIDENCE = 3;

const PROTOCOL_BITMASK_BYTES = 64;
/** `ndpi_dont_load_tor_hosts | ndpi_dont_init_libgcrypt`: it is shown neither real addresses nor QUIC. */
const INIT_PREFERENCES = 3;

export class NdpiUnavailable extends Error {}

/** Zeroed memory outside the JavaScript heap, which never moves. */
export interface NativeMemory {
  readonly address: bigint;
  readonly bytes: Buffer;
}

/** One detection module. Nothing of it may be used after `close`. */
export interface NdpiLibrary {
  /** By protocol id, in the library's own spelling. */
  readonly protocolNames: readonly string[];
  categoryOf(protocol: number): string;
  /** Turns on the dissectors of the chosen protocols. Call it once, before the first packet. */
  enable(isWanted: (name: string) => boolean): void;
  allocate(size: number): NativeMemory;
  /** `packet` points at an IP header. The result is left in the flow. */
  processPacket(flow: bigint, packet: bigint, length: number, milliseconds: number): void;
  /** Frees what the flow points to, but not the flow. */
  freeFlowData(flow: bigint): void;
  close(): void;
}

function openKnownRelease(soname: string): [typeof Koffi, ReturnType<typeof Koffi.load>] {
  if (!KNOWN_ARCHITECTURES.includes(process.arch)) throw new NdpiUnavailable(`libndpi is not used on ${process.arch}`);
  try {
    // Loaded here and not by an import, so that a missing native module costs only this layer.
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    const library = koffi.load(soname);
    const revision: string = library.func('const char *ndpi_revision()')();
    const flowSize: number = library.func('uint32_t ndpi_detection_get_sizeof_ndpi_flow_struct()')();
    if (KNOWN_REVISION.test(revision) && flowSize === FlowStruct.SIZE) return [koffi, library];
    throw new NdpiUnavailable(`libndpi ${revision} is not a build that wiretop knows`);
  } catch (error) {
    throw error instanceof NdpiUnavailable
      ? error
      : new NdpiUnavailable(`${soname} cannot be loaded`, { cause: error });
  }
}

export function loadNdpi(soname = SONAME): NdpiLibrary {
  const [koffi, library] = openKnownRelease(soname);
  const detector: bigint | null = library.func('void *ndpi_init_detection_module(uint32_t)')(INIT_PREFERENCES);
  if (!detector) throw new NdpiUnavailable('libndpi failed to start');

  const count: number = library.func('unsigned int ndpi_get_num_supported_protocols(void *)')(detector);
  const protocolName = library.func('const char *ndpi_get_proto_name(void *, uint16_t)');
  const categoryName = library.func('const char *ndpi_category_get_name(void *, int)');
  // An `ndpi_protocol` travels as one 64-bit word: master id, application id, category.
  const category = library.func('int ndpi_get_proto_category(void *, uint64_t)');
  const processPacket = library.func('void ndpi_detection_process_packet(void *, void *, void *, uint16_t, uint64_t)');
  const protocolNames = Array.from({ length: count }, (_, id) => protocolName(detector, id) as string);
  const allocations: bigint[] = [];

  return {
    protocolNames,
    categoryOf: (protocol) => categoryName(detector, category(detector, protocol * 0x10000)),
    enable(isWanted) {
      const bitmask = new Uint8Array(PROTOCOL_BITMASK_BYTES);
      protocolNames.forEach((name, id) => (bitmask[id >> 3] |= Number(isWanted(name)) << (id & 7)));
      library.func('void ndpi_set_protocol_detection_bitmask2(void *, void *)')(detector, bitmask);
      library.func('void ndpi_finalize_initialization(void *)')(detector);
    },
    allocate(size) {
      const address: bigint = koffi.alloc('uint8_t', size);
      allocations.push(address);
      return { address, bytes: Buffer.from(koffi.view(address, size)) };
    },
    processPacket: (flow, packet, length, milliseconds) => processPacket(detector, flow, packet, length, milliseconds),
    freeFlowData: library.func('void ndpi_free_flow_data(void *)'),
    close() {
      library.func('void ndpi_exit_detection_module(void *)')(detector);
      for (const address of allocations) koffi.free(address);
    },
  };
}
