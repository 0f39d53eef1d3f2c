/** `struct bpf_insn`, which is also Linux's `struct sock_filter`: u16 opcode, u8 jump if true, u8 if false, u32 operand. */
export const INSTRUCTION_BYTES = 8;

const SCRATCH_WORDS = 16;
/** `protochain` compiles to a loop, so the length of a program does not bound its run. */
const MAX_STEPS = 100_000;

// The fields of an opcode, as in <pcap/bpf.h>.
const CLASS_MASK = 0x07;
const LD = 0;
const LDX = 1;
const ST = 2;
const STX = 3;
const ALU = 4;
const JMP = 5;
const RET = 6;

const SIZE_MASK = 0x18;
const WORD = 0x00;
const HALF = 0x08;

const MODE_MASK = 0xe0;
const IMMEDIATE = 0x00;
const ABSOLUTE = 0x20;
const INDEXED = 0x40;
const SCRATCH = 0x60;
const LENGTH = 0x80;

const OPERATION_MASK = 0xf0;
const ADD = 0x00;
const SUB = 0x10;
const MUL = 0x20;
const DIV = 0x30;
const OR = 0x40;
const AND = 0x50;
const LSH = 0x60;
const RSH = 0x70;
const NEG = 0x80;
const MOD = 0x90;
const JA = 0x00;
const JEQ = 0x10;
const JGT = 0x20;
const JGE = 0x30;

const OPERAND_IS_X = 0x08;
const RETURNS_A = 0x10;
const TXA = 0x80;

/** A load beyond the packet or a division by zero, either of which rejects the packet. */
const FAULT = -1;

function load(size: number, bytes: Uint8Array, at: number, end: number): number {
  if (size === WORD) {
    return at + 4 > end
      ? FAULT
      : ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
  }
  if (size === HALF) return at + 2 > end ? FAULT : (bytes[at] << 8) | bytes[at + 1];
  return at >= end ? FAULT : bytes[at];
}

function calculate(operation: number, a: number, b: number): number {
  switch (operation) {
    case ADD:
      return (a + b) >>> 0;
    case SUB:
      return (a - b) >>> 0;
    case MUL:
      return Math.imul(a, b) >>> 0;
    case DIV:
      return b === 0 ? FAULT : (a / b) >>> 0;
    case MOD:
      return b === 0 ? FAULT : a % b;
    case OR:
      return (a | b) >>> 0;
    case AND:
      return (a & b) >>> 0;
    case LSH:
      return b < 32 ? (a << b) >>> 0 : 0;
    case RSH:
      return b < 32 ? a >>> b : 0;
    case NEG:
      return -a >>> 0;
    default:
      return (a ^ b) >>> 0;
  }
}

function holds(test: number, a: number, b: number): boolean {
  if (test === JEQ) return a === b;
  if (test === JGT) return a > b;
  return test === JGE ? a >= b : (a & b) !== 0;
}

/** Runs a classic BPF program here, since a call into libpcap would need a new view for each packet. */
export class PacketFilter {
  private readonly opcodes: Uint16Array;
  private readonly operands: Uint32Array;
  private readonly scratch = new Uint32Array(SCRATCH_WORDS);

  /** `program` is an array of `struct bpf_insn` in host byte order, as SO_ATTACH_FILTER takes it. */
  constructor(readonly program: Uint8Array) {
    this.opcodes = new Uint16Array(program.buffer, program.byteOffset, program.length / 2);
    this.operands = new Uint32Array(program.buffer, program.byteOffset, program.length / 4);
  }

  /** The packet is `capturedLength` bytes at `start`, and had `wireLength` bytes before any snap length. */
  matches(bytes: Uint8Array, start: number, capturedLength: number, wireLength: number): boolean {
    const { program, opcodes, operands, scratch } = this;
    const count = program.length / INSTRUCTION_BYTES;
    const end = start + capturedLength;
    let a = 0;
    let x = 0;
    for (let pc = 0, steps = 0; pc < count && steps < MAX_STEPS; pc++, steps++) {
      const opcode = opcodes[pc * 4];
      const k = operands[pc * 2 + 1];
      const mode = opcode & MODE_MASK;
      switch (opcode & CLASS_MASK) {
        case LD:
          if (mode === ABSOLUTE) a = load(opcode & SIZE_MASK, bytes, start + k, end);
          else if (mode === INDEXED) a = load(opcode & SIZE_MASK, bytes, start + x + k, end);
          else a = mode === IMMEDIATE ? k : mode === SCRATCH ? scratch[k] : wireLength;
          if (a === FAULT) return false;
          break;
        case LDX:
          if (mode === IMMEDIATE) x = k;
          else if (mode === SCRATCH) x = scratch[k];
          else if (mode === LENGTH) x = wireLength;
          // What is left is the load of an IPv4 header's length.
          else if (start + k < end) x = (bytes[start + k] & 0x0f) * 4;
          else return false;
          break;
        case ST:
          scratch[k] = a;
          break;
        case STX:
          scratch[k] = x;
          break;
        case ALU:
          a = calculate(opcode & OPERATION_MASK, a, opcode & OPERAND_IS_X ? x : k);
          if (a === FAULT) return false;
          break;
        case JMP:
          if ((opcode & OPERATION_MASK) === JA) pc += k | 0;
          else {
            const taken = holds(opcode & OPERATION_MASK, a, opcode & OPERAND_IS_X ? x : k);
            pc += program[pc * INSTRUCTION_BYTES + (taken ? 2 : 3)];
          }
          break;
        case RET:
          return (opcode & RETURNS_A ? a : k) !== 0;
        default:
          if (opcode & TXA) a = x;
          else x = a;
      }
    }
    return false;
  }
}
