import { addSourceCounters, newSourceCounters } from '../../libs/flow/counters.js';
import { RecordKind } from '../../libs/flow/record.js';
import { OPTIONS } from '../../libs/options/options.js';
import { OptionReader } from '../../libs/options/parse.js';
import { decodeBatch } from '../../libs/wire/native/decode.js';

/** What a probe gives a source, for these command-line arguments. `logged` collects the log's lines. */
export function sourceContext(args = []) {
  const reader = new OptionReader(OPTIONS);
  reader.readArguments(args.map(String));
  const logged = [];
  const write = (line) => logged.push(line);
  const log = { debug: write, info: write, warn: write, error: write };
  return { options: reader.values, log, logged, identity: { probe: 'test', site: null } };
}

/** A sink that keeps a source's slices and its latest report, and sums its counters. */
export function collectingSink() {
  const sink = {
    counters: newSourceCounters(),
    slices: [],
    source: null,
    report: null,
    publish({ source, records, report }) {
      sink.source = source;
      for (const record of records) if (record.kind & RecordKind.SLICE) sink.slices.push(structuredClone(record));
      if (!report) return;
      sink.report = report;
      addSourceCounters(sink.counters, report.counters);
    },
    publishEncoded: (body) => sink.publish(decodeBatch(body)),
    room: async () => {},
  };
  return sink;
}
