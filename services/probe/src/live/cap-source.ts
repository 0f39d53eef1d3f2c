import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import { messageOf, UserError } from '../../../../libs/runtime/errors.js';
import { compileDeviceFilter } from '../bpf/compile.js';
import { Engine } from '../engine.js';
import type { BatchSink, OpenSource, SourceContext } from '../source.js';
import { LinkType } from './link-types.js';
import { existingLink, LinkWatch, watchNetworks } from './link-watch.js';
import { nextCore, pinTo } from './linux/affinity.js';
import { openGuarded } from './linux/cap-guard.js';
import { ANY_DEVICE } from './linux/link.js';
import { PacketSocket } from './linux/packet-socket.js';

interface Cap {
  open(device: string, filter: string, kernelBufferBytes: number, packet: Buffer): string;
  on(event: 'packet', listener: (length: number) => void): void;
  close(): void;
}

/** Fixed by `cap`. */
const SNAP_LENGTH = 65_535;
const KERNEL_BUFFER_BYTES = 64 * 1024 * 1024;
const TICK_MS = 100;
const LINK_TYPES: Record<string, number | undefined> = {
  NULL: LinkType.NULL,
  ETHERNET: LinkType.ETHERNET,
  RAW: LinkType.RAW,
  LINKTYPE_LINUX_SLL: LinkType.LINUX_SLL,
  IEEE802_11_RADIO: LinkType.RADIOTAP,
};

/** `cap` holds no reference to its packet buffer, and leaves its libuv handle behind when it is collected. */
const neverCollected: unknown[] = [];

function newCap(): Cap {
  try {
    return new (createRequire(import.meta.url)('cap') as { Cap: new () => Cap }).Cap();
  } catch (error) {
    throw new UserError('the "cap" package does not load. Run "npm run setup", or use --capture ring.', {
      cause: error,
    });
  }
}

/** Live capture through libpcap, on the main thread. */
export class CapSource implements OpenSource {
  private readonly cap = newCap();
  private readonly packet = Buffer.alloc(SNAP_LENGTH);
  private readonly engine: Engine;
  private readonly stopping = new AbortController();
  private linkType: number = LinkType.ETHERNET;
  /** Both are null except on Linux. */
  private socket: PacketSocket | null = null;
  private watch: LinkWatch | null = null;
  private sink: BatchSink | null = null;
  /** The second of the wall clock that the next round will report. */
  private second = 0;

  constructor(
    private readonly source: SourceInfo,
    private readonly context: SourceContext,
  ) {
    const { options, log } = context;
    if (options.workers > 1)
      throw new UserError('libpcap captures on one thread. Drop --workers, or use --capture ring.');
    neverCollected.push(this.cap, this.packet);
    const emit = (batch: Batch): void => this.sink?.publish(batch);
    this.engine = new Engine({ options, source, emit, notice: (message) => log.warn(message) });
    const core = nextCore(options.coreAffinity);
    if (core !== null) pinTo(core);
    if (process.platform === 'linux') this.openOnLinux();
    else this.open();
    this.cap.on('packet', (length) => this.count(length));
  }

  async run(sink: BatchSink): Promise<void> {
    const { source, stopping } = this;
    this.sink = sink;
    this.watch?.start();
    const stopWatching = watchNetworks(source.name, source.networks, (networks) => (source.networks = networks));
    const timer = setInterval(() => {
      this.socket?.clearError();
      this.endRoundIfDue(Date.now() / 1000);
    }, TICK_MS);
    if (!stopping.signal.aborted) await once(stopping.signal, 'abort');
    clearInterval(timer);
    stopWatching();
    this.watch?.stop();
    this.cap.close();
    this.engine.addDrops(this.socket?.takeDrops() ?? 0);
    this.socket?.close();
    this.engine.finish(false);
  }

  stop(): void {
    this.stopping.abort();
  }

  /** Finds the usual faults itself, because `cap` prints a warning of its own before it reports one. */
  private openOnLinux(): void {
    const { name } = this.source;
    const { options, log } = this.context;
    if (name === ANY_DEVICE) throw new UserError('libpcap cannot capture on "any" here. Use --capture ring.');
    const link = existingLink(name);
    PacketSocket.open(name, false).close();
    if (!link.up) throw new UserError(`${name} is down. Bring it up, or use --capture ring, which waits for it.`);
    if (options.packetFilter) compileDeviceFilter(options.packetFilter, name);
    const socket = openGuarded(() => this.open());
    this.socket = socket;
    this.watch = new LinkWatch(name, link, (replacement) => socket.bind(replacement), log);
  }

  private open(): void {
    const { name } = this.source;
    try {
      const type = this.cap.open(name, this.context.options.packetFilter ?? '', KERNEL_BUFFER_BYTES, this.packet);
      // Any other type comes as "Unknown linktype N".
      this.linkType = LINK_TYPES[type] ?? Number(/\d+$/.exec(type)?.[0]);
    } catch (error) {
      const remedy = 'Check the interface, -B and the right to capture';
      throw new UserError(`libpcap cannot capture on ${name}: ${messageOf(error)}. ${remedy}.`, { cause: error });
    }
  }

  /** `cap` gives neither the time nor the length on the wire. */
  private count(length: number): void {
    const now = Date.now() / 1000;
    // `cap` does not return to the event loop while packets keep coming, so the timer alone would not do.
    this.endRoundIfDue(now);
    this.engine.packet(this.linkType, this.packet, 0, length, length, now);
  }

  private endRoundIfDue(now: number): void {
    if (Math.floor(now) === this.second || !this.sink) return;
    const { engine } = this;
    this.second = Math.floor(now);
    engine.problems = this.watch?.problems ?? [];
    engine.addDrops(this.socket?.takeDrops() ?? 0);
    engine.advance(now);
    engine.flush();
  }
}
