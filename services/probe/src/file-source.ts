import type { SourceInfo } from '../../../libs/flow/batch.js';
import type { Source } from '../../../libs/options/sources.js';
import { Engine } from './engine.js';
import { CaptureInput } from './files/capture-input.js';
import { Pump } from './files/pump.js';
import type { BatchSink, OpenSource, SourceContext } from './source.js';

/** The log has them all; a long list could have a fault for every file. */
const MAX_PROBLEMS = 10;

/** Opens a capture file, a list of them or standard input. Throws a UserError for one that cannot be used. */
export async function openFileSource(
  source: Extract<Source, { type: 'file' }>,
  { options, log, identity }: SourceContext,
): Promise<OpenSource> {
  const problems: string[] = [];
  const input = await CaptureInput.open(source.path, {
    packetFilter: options.packetFilter,
    warn(message) {
      log.warn(message);
      if (problems.length < MAX_PROBLEMS) problems.push(message);
    },
  });

  const info: SourceInfo = { name: source.name, type: 'file', ...identity, networks: [], expires: !input.isSingleFile };
  let sink: BatchSink;
  let engine: Engine;
  try {
    // Made now, because it reads the protocol file, which may need privileges too.
    engine = new Engine({
      options,
      source: info,
      notice: (text) => log.warn(text),
      emit: (batch) => sink.publish(batch),
    });
  } catch (error) {
    input.close();
    throw error;
  }
  engine.problems = problems;

  const pump = new Pump(input);
  return {
    async run(target) {
      sink = target;
      await pump.run(engine, () => target.room());
    },
    stop: () => pump.stop(),
  };
}
