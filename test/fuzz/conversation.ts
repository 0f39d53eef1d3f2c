// What the targets of the classifier share.
import assert from 'node:assert/strict';
import { checkedDetails } from '../../libs/wire/native/schemas.js';
import { Flow, plainClassifier } from '../support/classify/flow.js';
import { payloadsIn, publicFiles } from './target.js';

const MAX_VERDICT_CHARACTERS = 64 * 1024;

/** Has `talk` send its packets twice, with other bytes around them: what reads past a payload gives two answers. */
export function checkConversation(proto: number, port: number, talk: (flow: Flow) => void) {
  const [first, second] = [0x00, 0x41].map((padding) => {
    const classifier = plainClassifier(1);
    const flow = new Flow(proto, port, { classifier, padding });
    talk(flow);
    const { verdict } = flow;
    classifier.release(0);
    assert.equal(classifier.heldBytes, 0, 'reassembly memory is not given back');
    assert(verdict.details === null || checkedDetails(verdict.details), 'a collector would refuse the details');
    return JSON.stringify(verdict);
  });
  assert.equal(first, second);
  assert(first.length < MAX_VERDICT_CHARACTERS, 'the details grow without bound');
}

/** The opening packets of the first few flows in each public capture. Side 0 sent the first. */
export function publicFlows(flowsPerFile: number, packetsPerFlow: number) {
  return publicFiles('apps').flatMap((file) => {
    const flows = new Map();
    for (const { proto, sourcePort, destinationPort, sourceWord, destinationWord, payload } of payloadsIn(file, 300)) {
      const key = `${sourceWord + destinationWord} ${sourcePort + destinationPort}`;
      const flow = flows.get(key) ?? { proto, port: Math.min(sourcePort, destinationPort), sourcePort, packets: [] };
      flows.set(key, flow);
      if (flow.packets.length < packetsPerFlow) flow.packets.push([Number(sourcePort !== flow.sourcePort), payload]);
    }
    return [...flows.values()].slice(0, flowsPerFile);
  });
}
