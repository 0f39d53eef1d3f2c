import type { SourceInfo, SourceReport } from '../../../../../libs/flow/batch.js';
import type { BatchSink, OpenSource, SourceContext } from '../../source.js';
import { existingLink, LinkWatch, watchNetworks } from '../link-watch.js';
import { nextCore } from '../linux/affinity.js';
import type { Link } from '../linux/link.js';
import { CaptureThread, type ThreadListener } from './capture-thread.js';
import type { Order } from './messages.js';
import { RingSet } from './ring-set.js';

/** Live capture from the kernel's rings, each read by a thread with an engine of its own. */
export class RingSource implements OpenSource {
  private readonly rings: RingSet;
  private readonly watch: LinkWatch;
  private readonly threads: CaptureThread[] = [];
  private sink: BatchSink | null = null;
  /** What the threads sent between `open` and `run`. */
  private readonly early: ((sink: BatchSink) => void)[] = [];

  private constructor(
    private readonly source: SourceInfo,
    private readonly context: SourceContext,
  ) {
    const { options, log } = context;
    this.rings = new RingSet(source.name, existingLink(source.name), options.workers, options.packetFilter);
    this.watch = new LinkWatch(source.name, null, (link) => this.attach(link), log);
  }

  /** Capture has begun when this resolves, unless the link is down. */
  static async open(source: SourceInfo, context: SourceContext): Promise<RingSource> {
    const opened = new RingSource(source, context);
    try {
      await opened.startThreads();
    } catch (error) {
      opened.stop();
      throw error;
    }
    opened.watch.start();
    return opened;
  }

  async run(sink: BatchSink): Promise<void> {
    this.sink = sink;
    for (const delivery of this.early.splice(0)) delivery(sink);
    const stopWatching = watchNetworks(this.source.name, this.source.networks, (networks) => {
      this.source.networks = networks;
      this.tellAll({ type: 'networks', networks });
    });
    try {
      await Promise.all(this.threads.map((thread) => thread.ended));
    } finally {
      stopWatching();
      this.stop();
    }
  }

  stop(): void {
    this.watch.stop();
    this.rings.closeSpares();
    this.tellAll({ type: 'stop' });
  }

  /** One at a time, since libndpi's set-up is not known to be safe in two threads at once. */
  private async startThreads(): Promise<void> {
    const { options, log } = this.context;
    const { linkType, threadFilter: filter, rings } = this.rings;
    const share = { ...options, maxNumFlows: Math.ceil(options.maxNumFlows / rings.length) };
    const notices = new Set<string>();
    const listener: ThreadListener = {
      notice(message) {
        if (!notices.has(message)) log.warn(message);
        notices.add(message);
      },
      records: (body) => this.deliver((sink) => sink.publishEncoded(body)),
      report: (report) => this.publishReport(report),
    };
    for (const ring of rings) {
      const core = nextCore(options.coreAffinity);
      const thread = new CaptureThread({ options: share, source: this.source, ring, linkType, filter, core }, listener);
      this.threads.push(thread);
      await thread.ready;
    }
  }

  private attach(link: Link): void {
    if (!this.rings.attach(link)) return;
    this.threads.forEach((thread, index) => thread.send({ type: 'ring', ring: this.rings.rings[index] }));
  }

  /** The threads' counts add up by themselves. What describes the whole interface is put right here. */
  private publishReport(part: SourceReport): void {
    const activeFlows = this.threads.reduce((sum, thread) => sum + thread.activeFlows, 0);
    const report = { ...part, activeFlows, problems: [...part.problems, ...this.watch.problems] };
    this.deliver((sink) => sink.publish({ source: this.source, records: [], report }));
  }

  private deliver(delivery: (sink: BatchSink) => void): void {
    if (this.sink) delivery(this.sink);
    else this.early.push(delivery);
  }

  private tellAll(order: Order): void {
    for (const thread of this.threads) thread.send(order);
  }
}
