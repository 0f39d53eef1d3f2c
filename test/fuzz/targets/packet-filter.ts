// The first part is a BPF program and the others are packets. libpcap's own interpreter is the reference.
import assert from 'node:assert/strict';
import koffi from 'koffi';
import { compileFilter } from '../../../services/probe/src/bpf/compile.js';
import { INSTRUCTION_BYTES, PacketFilter } from '../../../services/probe/src/bpf/packet-filter.js';
import { fromClient } from '../../support/frames.js';
import { FRAME } from '../../support/wrappings.js';
import type { Target } from '../target.js';

const EXPRESSIONS = ['tcp port 5000', 'ip[2:2] * ip[9] / ip[8] % 7 > len >> 2', 'vlan or -ip[5] ^ ip[4] << 3 != 1'];

// Opcodes, from <pcap/bpf.h>. Bit 3 makes X the operand.
const withX = (opcodes: number[]) => opcodes.flatMap((opcode) => [opcode, opcode | 0x08]);
const [STORE, JUMP, RETURN_A] = [0x02, 0x05, 0x16];
const SCRATCH = [STORE, 0x03, 0x60, 0x61];
const DIVISIONS = [0x34, 0x94];
const SHIFTS = [0x64, 0x74];
const OPCODES = [
  ...[0x00, 0x01, 0x20, 0x28, 0x30, 0x40, 0x48, 0x50, 0x80, 0x81, 0xb1, 0x84, 0x07, 0x87, 0x06, RETURN_A, JUMP],
  ...withX([0x04, 0x14, 0x24, 0x44, 0x54, 0xa4, ...DIVISIONS, ...SHIFTS, 0x15, 0x25, 0x35, 0x45]),
  ...SCRATCH,
];

function instruction(opcode: number, operand: number, ifTrue = 0, ifFalse = 0) {
  return new Uint8Array(Uint32Array.of(opcode | (ifTrue << 16) | (ifFalse << 24), operand).buffer);
}

/** The nearest program that libpcap could have compiled. It trusts its programs, and would crash on another. */
function soundProgram(bytes: Buffer) {
  const count = Math.floor(bytes.length / INSTRUCTION_BYTES);
  const body = Array.from({ length: count }, (_, index) => {
    const at = index * INSTRUCTION_BYTES;
    const opcode = OPCODES.includes(bytes[at]) ? bytes[at] : OPCODES[bytes[at] % OPCODES.length];
    const left = count - index;
    const limit = opcode === JUMP ? left : SCRATCH.includes(opcode) ? 16 : SHIFTS.includes(opcode) ? 32 : 2 ** 32;
    const operand = bytes.readUInt32LE(at + 4) % limit || Number(DIVISIONS.includes(opcode));
    return instruction(opcode, operand, bytes[at + 2] % left, bytes[at + 3] % left);
  });
  const clearing = Array.from({ length: 16 }, (_, word) => instruction(STORE, word));
  return new Uint8Array(Buffer.concat([...clearing, ...body, instruction(RETURN_A, 0)]));
}

let reference;

export const target: Target = {
  covers: /bpf\/packet-filter\.ts/,
  seeds: () => EXPRESSIONS.map((text) => [Buffer.from(compileFilter(text, 1).program), fromClient({}), FRAME]),
  run([program, ...packets]) {
    reference ??= koffi.load('libpcap.so').func('uint bpf_filter(void *, void *, uint, uint)');
    const filter = new PacketFilter(soundProgram(program));
    for (const packet of packets) {
      const surrounded = Buffer.concat([FRAME, packet, FRAME]);
      const expected = reference(filter.program, packet, packet.length + 4, packet.length) !== 0;
      assert.equal(filter.matches(surrounded, FRAME.length, packet.length, packet.length + 4), expected);
    }
  },
};
