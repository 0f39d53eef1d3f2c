import { encodeBatch } from '../../libs/wire/native/encode.js';
import { ExportIntake } from '../../services/probe/src/exports/intake.js';
import { NOW } from './exports.js';
import { collectingSink, sourceContext } from './source.js';

export const ROUTER = '198.51.100.1';

/** An intake with a clock of its own, whose batches pass through the wire format. */
export function startIntake(args = []) {
  const sink = collectingSink();
  const { options, identity } = sourceContext(args);
  const source = { name: 'test', type: 'netflow', ...identity, networks: [], expires: true };
  const emit = (batch) => sink.publishEncoded(encodeBatch(batch));
  const run = {
    now: NOW,
    sink,
    intake: new ExportIntake({ options, source, clock: () => run.now, notice() {}, emit }),
    send(datagram, from = ROUTER) {
      run.intake.receive(datagram, from);
      return run;
    },
    /** Ends the round, and returns its flows. */
    flows() {
      run.intake.endRound();
      return sink.slices.splice(0);
    },
    /** As of the last round. */
    status: (address = ROUTER) => sink.report.exports.exporters.find((each) => each.address === address),
  };
  return run;
}

export const bytesOf = (flows) => flows.map(({ client, server }) => client.bytes + server.bytes);
