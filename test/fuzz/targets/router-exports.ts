// Each part is a datagram of NetFlow, IPFIX or sFlow. All come from one router, a few seconds apart.
import assert from 'node:assert/strict';
import { FORGET_EXPORTER_SECONDS } from '../../../libs/exports/limits.js';
import { newSourceCounters } from '../../../libs/flow/counters.js';
import { bytesOf, startIntake } from '../../support/export-intake.js';
import * as make from '../../support/exports.js';
import { FRAME } from '../../support/wrappings.js';
import { checkRecord } from '../records.js';
import { payloadsIn, publicFiles, type Target } from '../target.js';

const { FLOW, FLOW_FIELDS, IE, REVERSE, VARIABLE, ipfix, netflow9, template } = make;
const SECONDS_APART = 7;

/** Its tables take long to make, so all inputs share it, and it forgets the router after each. */
let run: ReturnType<typeof startIntake>;

function seeds() {
  const plain = template(256, { ...FLOW_FIELDS, input: 2, direction: 1, sampler: 1, firstUptime: 4, lastUptime: 4 });
  const sampling = template(257, { input: 4, sampler: 1, randomRate: 4, bootTime: 8, portName: 8 });
  const times = { firstMs: 1000 * make.NOW - 5000, lastMs: 1000 * make.NOW };
  const totals = template(258, { from6: 16, to6: 16, proto: 1, totalBytes: 8, totalPackets: 8, firstMs: 8, lastMs: 8 });
  const twoWay = template(259, { ...FLOW_FIELDS, back: [IE.bytes, 4, REVERSE], rate: 4 });
  const frames = template(260, { frame: VARIABLE, portName: VARIABLE });
  const firewall = template(261, {
    ...{ from: 4, to: 4, from6: 16, to6: 16, proto: 1, mac: [56, 6], endReason: [136, 1], biflow: [239, 1] },
    ...{ sent: [231, 8], received: [232, 8], firstSecond: [150, 4], duration: [161, 4], size: [309, 4], of: [310, 4] },
  });
  const total = (totalBytes) =>
    totals.data({ from6: 'fd00::1', to6: 'fd00::2', totalPackets: 1, totalBytes, ...times });
  const options = sampling.data({ input: 1, sampler: 1, randomRate: 10, portName: 'eth0' });
  return [
    [make.netflow5([FLOW, make.reversed(FLOW)]), make.netflow5([FLOW], { sequence: 9, rate: 10 })],
    [netflow9([plain.data(FLOW)]), netflow9([plain.v9, sampling.v9Options, options]), netflow9([plain.data(FLOW)])],
    [ipfix([plain.ipfix, sampling.ipfixOptions]), ipfix([options, plain.data({ ...FLOW, sampler: 1 })])],
    [ipfix([totals.ipfix, total(100)]), ipfix([total(300)], { sequence: 1 })],
    [ipfix([twoWay.ipfix, twoWay.data({ ...FLOW, back: 60, rate: 2 })])],
    [ipfix([firewall.ipfix, firewall.data({ ...FLOW, sent: 60, received: 90, size: 1, of: 4, endReason: 3 })])],
    [ipfix([frames.ipfix, frames.data({ frame: FRAME, portName: 'eth0' })])],
    [make.sflow([make.sflowSample([make.sflowHeader(FRAME, 1500)], { rate: 100 })])],
  ];
}

export const target: Target = {
  covers: /libs\/exports\/|probe\/src\/exports\/(?!socket|state-file|export-source)/,
  seeds,
  publicSeeds() {
    // A file of templates sorts close to the file of its data.
    const files = publicFiles('flow-exports').map((file) => payloadsIn(file, 4).map(({ payload }) => payload));
    return files.flatMap((data, at) => [
      data,
      ...files.slice(at + 1, at + 4).map((templates) => [...templates, ...data]),
    ]);
  },
  run(datagrams) {
    run ??= startIntake();
    run.now = make.NOW;
    run.sink.counters = newSourceCounters();
    const flows = [];
    for (const datagram of datagrams) {
      const lent = Buffer.from(datagram);
      run.send(lent).now += SECONDS_APART;
      lent.fill(0xee);
      flows.push(...run.flows());
    }
    const status = run.sink.report.exports;
    run.now += FORGET_EXPORTER_SECONDS + 1;
    flows.push(...run.flows());
    flows.slice(0, 16).forEach(checkRecord);
    assert(status, "a collector would refuse the routers' status");
    const { bytes, other } = run.sink.counters;
    const inFlows = bytesOf(flows).reduce((sum, each) => sum + each, 0);
    if (Number.isSafeInteger(bytes)) assert.equal(inFlows + other.bytes, bytes);
  },
};
