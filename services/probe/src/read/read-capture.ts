import { once } from 'node:events';
import { constants } from 'node:os';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import type { Options } from '../../../../libs/options/options.js';
import { EXIT_USER_ERROR } from '../../../../libs/runtime/errors.js';
import { Engine } from '../engine.js';
import { CaptureInput } from '../files/capture-input.js';
import { Pump } from '../files/pump.js';
import type { Printer } from './printer.js';
import { StatusLine } from './status-line.js';
import { Summary } from './summary.js';
import { grouped } from './table-printer.js';

/** A shell reports a command that a signal ended as this plus the signal's number. */
const SIGNALLED_STATUS = 128;

async function outputDrained(): Promise<void> {
  if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
}

function progressText(input: CaptureInput, summary: Summary): string {
  const share = input.progress === null ? '' : ` ${Math.floor(100 * input.progress)}%`;
  const { packets } = summary.counters;
  return `Reading${share}${packets > 0 ? `: ${grouped(packets)} packets` : ''}`;
}

/** Runs the engine over a capture and prints the result, also when interrupted. Resolves with the exit status. */
export async function readCapture(path: string, options: Options, printer: Printer): Promise<number> {
  const status = new StatusLine();
  const warn = (message: string): void => status.warn(message);
  const summary = new Summary();
  const print = (text: string): void => {
    if (text === '') return;
    if (process.stdout.isTTY) status.wipe();
    process.stdout.write(text);
  };
  const emit = (batch: Batch): void => {
    summary.add(batch);
    print(printer.flows(batch.records));
  };

  const input = await CaptureInput.open(path, { packetFilter: options.packetFilter, warn });
  const source: SourceInfo = { name: path, type: 'file', probe: '', site: null, networks: [], expires: false };
  const engine = new Engine({ options, source, wholeFlows: true, notice: warn, emit });
  const pump = new Pump(input);
  let signalled = 0;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      signalled = SIGNALLED_STATUS + constants.signals[signal];
      pump.stop();
    });
  }

  status.start(() => progressText(input, summary));
  await pump.run(engine, outputDrained).finally(() => status.stop());
  summary.inspectionLosses = engine.inspectionLosses;
  print(printer.end(summary));
  const { untracked } = summary.counters;
  if (untracked.packets > 0) {
    warn(`${grouped(untracked.packets)} packets found the flow table full, and count as "other". Raise -X.`);
  }
  return signalled || (input.isDamaged ? EXIT_USER_ERROR : 0);
}
