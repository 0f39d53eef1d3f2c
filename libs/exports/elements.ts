// The information elements that are read, by their numbers in IANA's IPFIX registry. NetFlow v9 shares them.

export const enum Field {
  BYTES,
  PACKETS,
  TOTAL_BYTES,
  TOTAL_PACKETS,
  INITIATOR_BYTES,
  INITIATOR_PACKETS,
  RESPONDER_BYTES,
  RESPONDER_PACKETS,
  PROTO,
  TCP_FLAGS,
  SOURCE_PORT,
  DESTINATION_PORT,
  SOURCE_V4,
  DESTINATION_V4,
  SOURCE_V6,
  DESTINATION_V6,
  ICMP_V4,
  ICMP_V6,
  ICMP_TYPE,
  ICMP_CODE,
  VLAN,
  CUSTOMER_VLAN,
  SOURCE_MAC,
  DESTINATION_MAC,
  INPUT,
  OUTPUT,
  DIRECTION,
  BIFLOW_DIRECTION,
  END_REASON,
  FIRST_UPTIME,
  LAST_UPTIME,
  FIRST_SECONDS,
  LAST_SECONDS,
  FIRST_MILLISECONDS,
  LAST_MILLISECONDS,
  FIRST_NTP,
  LAST_NTP,
  FIRST_AGE,
  LAST_AGE,
  DURATION,
  BOOT_TIME,
  SAMPLER_ID,
  SAMPLING_RATE,
  RANDOM_SAMPLING_RATE,
  PACKET_INTERVAL,
  PACKET_SPACE,
  SAMPLE_SIZE,
  POPULATION,
  FRAME_LENGTH,
  FRAME,
  IP_HEADER,
  TEMPLATE_ID,
  INTERFACE_NAME,
  REVERSE_BYTES,
  REVERSE_PACKETS,
  REVERSE_TOTAL_BYTES,
  REVERSE_TOTAL_PACKETS,
  REVERSE_TCP_FLAGS,
  COUNT,
}

/** Of several elements that give a field, the earliest in its list wins. */
export type Meanings = readonly (readonly [Field, readonly number[]])[];

export const STANDARD_ELEMENTS: Meanings = [
  [Field.BYTES, [1, 352, 23]],
  [Field.PACKETS, [2, 24]],
  [Field.TOTAL_BYTES, [85, 353, 171]],
  [Field.TOTAL_PACKETS, [86, 172]],
  [Field.INITIATOR_BYTES, [231]],
  [Field.INITIATOR_PACKETS, [298]],
  [Field.RESPONDER_BYTES, [232]],
  [Field.RESPONDER_PACKETS, [299]],
  [Field.PROTO, [4, 193]],
  [Field.TCP_FLAGS, [6]],
  [Field.SOURCE_PORT, [7, 180, 182]],
  [Field.DESTINATION_PORT, [11, 181, 183]],
  [Field.SOURCE_V4, [8, 44]],
  [Field.DESTINATION_V4, [12, 45]],
  [Field.SOURCE_V6, [27, 170]],
  [Field.DESTINATION_V6, [28, 169]],
  [Field.ICMP_V4, [32]],
  [Field.ICMP_V6, [139]],
  [Field.ICMP_TYPE, [176, 178]],
  [Field.ICMP_CODE, [177, 179]],
  [Field.VLAN, [58, 243]],
  [Field.CUSTOMER_VLAN, [245]],
  [Field.SOURCE_MAC, [56]],
  [Field.DESTINATION_MAC, [80, 57]],
  [Field.INPUT, [10, 252]],
  [Field.OUTPUT, [14, 253]],
  [Field.DIRECTION, [61]],
  [Field.BIFLOW_DIRECTION, [239]],
  [Field.END_REASON, [136]],
  [Field.FIRST_UPTIME, [22]],
  [Field.LAST_UPTIME, [21]],
  [Field.FIRST_SECONDS, [150]],
  [Field.LAST_SECONDS, [151, 322]],
  [Field.FIRST_MILLISECONDS, [152]],
  [Field.LAST_MILLISECONDS, [153, 323]],
  [Field.FIRST_NTP, [154, 156]],
  [Field.LAST_NTP, [155, 157, 324, 325]],
  [Field.FIRST_AGE, [158]],
  [Field.LAST_AGE, [159]],
  [Field.DURATION, [161]],
  [Field.BOOT_TIME, [160]],
  [Field.SAMPLER_ID, [48, 302]],
  [Field.SAMPLING_RATE, [34]],
  [Field.RANDOM_SAMPLING_RATE, [50]],
  [Field.PACKET_INTERVAL, [305]],
  [Field.PACKET_SPACE, [306]],
  [Field.SAMPLE_SIZE, [309]],
  [Field.POPULATION, [310]],
  [Field.FRAME_LENGTH, [312]],
  [Field.FRAME, [315]],
  [Field.IP_HEADER, [313]],
  [Field.TEMPLATE_ID, [145]],
  [Field.INTERFACE_NAME, [82, 83]],
];

/** RFC 5103: under this enterprise number, an element describes the opposite direction. */
export const REVERSE_ENTERPRISE = 29305;

export const REVERSE_ELEMENTS: Meanings = [
  [Field.REVERSE_BYTES, [1]],
  [Field.REVERSE_PACKETS, [2]],
  [Field.REVERSE_TOTAL_BYTES, [85]],
  [Field.REVERSE_TOTAL_PACKETS, [86]],
  [Field.REVERSE_TCP_FLAGS, [6]],
];

/** NetFlow v9 numbers its scopes apart from its fields: these are the interface and the template. */
export const ELEMENT_OF_V9_SCOPE: Record<number, number | undefined> = { 2: 10, 5: 145 };

/** The lengths that some fields must have. One of another length is passed over. */
export const FIXED_LENGTHS = new Map<Field, number>([
  [Field.SOURCE_V4, 4],
  [Field.DESTINATION_V4, 4],
  [Field.SOURCE_V6, 16],
  [Field.DESTINATION_V6, 16],
  [Field.SOURCE_MAC, 6],
  [Field.DESTINATION_MAC, 6],
  [Field.FIRST_NTP, 8],
  [Field.LAST_NTP, 8],
]);

/** Fields that are not numbers, and may be of any length. */
export const BYTE_STRINGS = new Set([Field.FRAME, Field.IP_HEADER, Field.INTERFACE_NAME]);

export const ABSOLUTE_TIMES = [
  Field.FIRST_SECONDS,
  Field.LAST_SECONDS,
  Field.FIRST_MILLISECONDS,
  Field.LAST_MILLISECONDS,
  Field.FIRST_NTP,
  Field.LAST_NTP,
];

export type ExtraKind = 'text' | 'address' | 'any';

/** Shown on a flow's page as they are, beside the fields of enterprises. */
export const EXTRA_ELEMENTS = new Map<number, [label: string, kind: ExtraKind]>([
  [96, ['applicationName', 'text']],
  [225, ['postNATSourceIPv4Address', 'address']],
  [226, ['postNATDestinationIPv4Address', 'address']],
  [227, ['postNAPTSourceTransportPort', 'any']],
  [228, ['postNAPTDestinationTransportPort', 'any']],
  [371, ['userName', 'text']],
  [460, ['httpRequestHost', 'text']],
]);
