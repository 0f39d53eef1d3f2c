/**
 * What is kept about each flow outside its row, because most packets do not need it: offsets into an array of doubles.
 * A field with room after it has one value for each direction.
 */
export const enum Fact {
  FIRST = 0,
  /** The first packet of the open slice. */
  SLICE_FIRST = 1,
  MAC = 2,
  /** Milliseconds. */
  LATENCY = 4,
  /** When the latest SYN, or after it the SYN-ACK, passed. */
  HANDSHAKE_TIME = 6,
  TUNNEL = 7,
  TUNNEL_ID = 8,
  /** The type and code of the first ICMP message as 16 bits, plus 1. */
  ICMP = 9,
  /** Since the last update. */
  RETRANSMISSIONS = 10,
  OUT_OF_ORDER = 12,
  /** What updates have carried, but no slice yet. */
  UNSLICED_PACKETS = 14,
  UNSLICED_BYTES = 16,
  UNSLICED_RETRANSMISSIONS = 18,
  UNSLICED_OUT_OF_ORDER = 20,
  /** Tells the flow from others that had or will have its slot; 0 once it has ended. */
  SERIAL = 22,
  PER_FLOW = 23,
}
