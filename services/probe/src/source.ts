import type { Batch } from '../../../libs/flow/batch.js';
import type { Options } from '../../../libs/options/options.js';
import type { Logger } from '../../../libs/runtime/logger.js';

/** Where a source's batches go. */
export interface BatchSink {
  /** Encodes the batch at once, so the caller may reuse it. Never waits. */
  publish(batch: Batch): void;
  /** Takes over the result of `encodeBatch`, as a worker thread hands it on. */
  publishEncoded(body: Buffer): void;
  /** Resolves when the backlog has room. A source that can wait, such as a file, calls it to lose nothing. */
  room(): Promise<void>;
}

/** A source whose device or file is open, so that privileges can be dropped before it runs. */
export interface OpenSource {
  /** Resolves after the last batch: at the end of the input, or after `stop`. */
  run(sink: BatchSink): Promise<void>;
  /** Stops intake. `run` then ends every flow, publishes the slices and resolves. */
  stop(): void;
}

export interface SourceContext {
  options: Options;
  log: Logger;
  /** Goes into every batch's `source`. */
  identity: { probe: string; site: string | null };
}
