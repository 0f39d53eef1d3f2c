import { setFlagsFromString } from 'node:v8';
import { MAX_BATCH_RECORDS, type Batch, type SourceInfo, type SourceReport } from '../../../libs/flow/batch.js';
import type { FlowRecord } from '../../../libs/flow/record.js';
import type { Options } from '../../../libs/options/options.js';
import type { CountingClassifier, InspectionLosses } from './classify/classifier.js';
import { createClassifier } from './classify/index.js';
import { applyIxiaTrailer } from './decode/ixia.js';
import { Packet, type FrameSink } from './decode/packet.js';
import { FrameQueue, QUEUED_FRAMES } from './meter/frame-queue.js';
import { Intake } from './meter/intake.js';
import { Meter } from './meter/meter.js';
import { Prefetcher } from './meter/prefetcher.js';
import { Totals } from './meter/totals.js';

export type EngineOptions = Pick<
  Options,
  'maxNumFlows' | 'ndpiProtocols' | 'noNdpi' | 'noDecapsulation' | 'ignoreVlans' | 'hwTimestampMode'
>;

export interface EngineSetup {
  options: EngineOptions;
  source: SourceInfo;
  /** For things that the user should be told once. */
  notice(message: string): void;
  /** Called from within the engine's methods. A record's `details` may change afterwards, so encode or copy at once. */
  emit(batch: Batch): void;
  /** Gives one record for each flow, when it ends, in place of updates and slices. */
  wholeFlows?: boolean;
  /** In place of the one that the options describe. */
  classifier?: CountingClassifier;
}

const FILE_ROUND_SECONDS = 60;
const FRAGMENT_WAIT_SECONDS = 1;
/** After so many frames behind its mark, a clock counts as set back rather than as out of order. */
const SET_BACK_FRAMES = 16_384;
/** Small batches die young, which spares the garbage collector when nothing needs to encode them. */
const WHOLE_FLOW_BATCH_RECORDS = 128;

/**
 * Frames in, batches of flow records out. It has no timers and does no I/O: its owner calls `flush` each second.
 * For a file it also makes a round by itself whenever packet time enters a later minute.
 */
export class Engine implements FrameSink {
  /** Fill it and call `take`, or call `packet`. */
  readonly frame = new Packet();
  /** For a source that has many frames in one buffer. */
  readonly queued: FrameQueue;
  /** Lasting conditions, repeated in every report until they are replaced. */
  problems: string[] = [];

  private readonly classifier: CountingClassifier;
  private readonly totals = new Totals();
  private readonly meter: Meter;
  private readonly intake: Intake;
  private readonly hasIxiaTrailers: boolean;
  private readonly batchRecords: number;
  private records: FlowRecord[] = [];
  /** Packet time: that of the latest frame, or of `advance`. */
  private clock = 0;
  private second = -0.5;
  /** How far hardware timestamps are ahead of the capture's own. */
  private hardwareOffset = 0;
  private nextFileRound = Infinity;
  /** The latest second so far, unless the clock has stayed behind it for long. */
  private mark = -1;
  private framesSinceMark = 0;
  private reportedCutInspections = 0;

  constructor(private readonly setup: EngineSetup) {
    // At V8's default of 920, the dissectors wait longer for their compiled code than the inlining then saves.
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=460');
    const { options, wholeFlows = false } = setup;
    const capacity = options.maxNumFlows;
    this.classifier =
      setup.classifier ??
      createClassifier({ capacity, rulesFile: options.ndpiProtocols, useNdpi: !options.noNdpi, notice: setup.notice });
    this.meter = new Meter({ capacity, wholeFlows, classifier: this.classifier, emit: (record) => this.queue(record) });
    this.intake = new Intake(this.meter, this.totals, options);

    this.queued = new FrameQueue(this, new Prefetcher(this.meter.table, this.meter.tcp, QUEUED_FRAMES));
    this.hasIxiaTrailers = options.hwTimestampMode === 'ixia';
    this.batchRecords = wholeFlows ? WHOLE_FLOW_BATCH_RECORDS : MAX_BATCH_RECORDS;
  }

  get activeFlows(): number {
    return this.meter.table.size;
  }

  get inspectionLosses(): Readonly<InspectionLosses> {
    return this.classifier.losses;
  }

  /**
   * Counts one frame; `data` is not kept.
   * Where V8 does not inline this call it boxes `time`, which filling `frame` and calling `take` avoids.
   */
  packet(
    linkType: number,
    data: Buffer,
    start: number,
    capturedLength: number,
    originalLength: number,
    time: number,
  ): void {
    const { frame } = this;
    frame.linkType = linkType;
    frame.data = data;
    frame.start = start;
    frame.capturedLength = capturedLength;
    frame.originalLength = originalLength;
    frame.time = time;
    this.take();
  }

  /** Counts the frame in `frame`. A frame of an unsupported link type counts as `other`. */
  take(): void {
    const { frame } = this;
    if (this.hasIxiaTrailers) this.takeHardwareTime();
    this.clock = frame.time;
    this.framesSinceMark++;
    if (Math.floor(frame.time) !== this.second) this.enterSecond();
    this.intake.count(frame);
  }

  /** Moves the clock of a quiet live source, so that the next round ends idle flows and closes past periods. */
  advance(now: number): void {
    this.clock = now + this.hardwareOffset;
  }

  /** Packets that were lost before the engine saw them. */
  addDrops(packets: number): void {
    this.totals.drops += packets;
  }

  /** One round: updates for the flows that moved, slices and ends that are due, then a report. */
  flush(): void {
    this.intake.giveUpFragments(this.clock, FRAGMENT_WAIT_SECONDS);
    this.meter.round(this.clock);
    if (this.second >= 0) this.followClock();
    this.report(false);
  }

  /** Ends every flow and sends the last report. The engine cannot be used afterwards. */
  finish(done = true): void {
    this.intake.giveUpFragments(this.clock, 0);
    this.meter.endAll();
    this.report(done);
    this.classifier.close();
  }

  private takeHardwareTime(): void {
    const captureTime = this.frame.time;
    if (applyIxiaTrailer(this.frame)) this.hardwareOffset = this.frame.time - captureTime;
  }

  /** Only a clock that passes its own high mark causes work here, so one that jumps to and fro costs little. */
  private enterSecond(): void {
    this.second = Math.floor(this.clock);
    if (this.second >= this.nextFileRound || this.totals.isFull) this.flush();
    else if (this.second > this.mark || this.framesSinceMark > SET_BACK_FRAMES) this.followClock();
  }

  private followClock(): void {
    this.mark = this.second;
    this.framesSinceMark = 0;
    this.meter.allowReclaim();
    if (this.setup.source.type !== 'file') return;
    this.nextFileRound = (Math.floor(this.second / FILE_ROUND_SECONDS) + 1) * FILE_ROUND_SECONDS;
  }

  private queue(record: FlowRecord): void {
    if (this.records.push(record) === this.batchRecords) this.send(null);
  }

  private report(done: boolean): void {
    this.intake.closeSecond();
    const { clock: time, problems } = this;
    const totals = this.totals.take();
    const { ndpiEvictions, reassemblyRefusals } = this.classifier.losses;
    totals.counters.cutInspections = ndpiEvictions + reassemblyRefusals - this.reportedCutInspections;
    this.reportedCutInspections += totals.counters.cutInspections;
    this.send({ time, ...totals, activeFlows: this.activeFlows, problems: [...problems], done });
  }

  private send(report: SourceReport | null): void {
    const { records } = this;
    this.records = [];
    this.setup.emit({ source: this.setup.source, records, report });
  }
}
