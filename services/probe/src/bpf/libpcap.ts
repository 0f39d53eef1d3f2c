import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { UserError } from '../../../../libs/runtime/errors.js';

const LIBRARY_NAMES = ['libpcap.so.0.8', 'libpcap.so.1', 'libpcap.so', 'libpcap.A.dylib'];
export const PCAP_ERRBUF_SIZE = 256;

export type Pointer = bigint;

export interface CompiledProgram {
  length: number;
  instructions: Pointer | null;
}

export interface Libpcap {
  view(pointer: Pointer, bytes: number): ArrayBuffer;
  fmemopen(content: Buffer, size: number, mode: string): Pointer;
  fclose(stream: Pointer): number;
  openOffline(stream: Pointer, error: Buffer): Pointer | null;
  openLive(device: string, snapLength: number, promiscuous: number, timeoutMs: number, error: Buffer): Pointer | null;
  compile(handle: Pointer, program: CompiledProgram, expression: string, optimize: number, netmask: number): number;
  freeCode(program: CompiledProgram): void;
  lastError(handle: Pointer): string;
  close(handle: Pointer): void;
}

let loaded: Libpcap | undefined;

function openLibrary(koffi: typeof Koffi): Koffi.LibraryHandle {
  let cause: unknown;
  for (const name of LIBRARY_NAMES) {
    try {
      return koffi.load(name);
    } catch (error) {
      cause = error;
    }
  }
  throw new UserError('-B needs libpcap, which is missing. Install it (Debian: apt-get install libpcap0.8).', {
    cause,
  });
}

/** Loads koffi and libpcap on first use, so that a run without a filter pays for neither. */
export function libpcap(): Libpcap {
  if (loaded) return loaded;
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = openLibrary(koffi);
  const program = koffi.pointer(koffi.struct({ length: 'uint', instructions: 'void *' }));
  loaded = {
    view: koffi.view,
    // The C library's functions are found through libpcap, which links it.
    fmemopen: library.func('void *fmemopen(void *, size_t, const char *)'),
    fclose: library.func('int fclose(void *)'),
    openOffline: library.func('void *pcap_fopen_offline(void *, void *)'),
    openLive: library.func('void *pcap_open_live(const char *, int, int, int, void *)'),
    compile: library.func('pcap_compile', 'int', ['void *', koffi.out(program), 'str', 'int', 'uint32']),
    freeCode: library.func('pcap_freecode', 'void', [program]),
    lastError: library.func('const char *pcap_geterr(void *)'),
    close: library.func('void pcap_close(void *)'),
  };
  return loaded;
}
