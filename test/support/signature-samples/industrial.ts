import { hex, opaque, sized, sizedLe, tcp, udp, zeros } from './build.js';

const isoData = (body: Buffer) => hex`03 00 ${sized(2, hex`02 f0 80 ${body}`, 4)}`;
const someIp = (id: Buffer, type: Buffer) => hex`${id} ${sized(4, hex`0001 0001 01 01 ${type} 00 ${opaque(4)}`)}`;
const rpcDatagram = (uuid: Buffer) =>
  hex`04 00 20 00 10 00 00 00 ${zeros(16)} ${uuid} ${opaque(16)} ${zeros(18)} 0400 ${zeros(4)} ${opaque(4)}`;

export const INDUSTRIAL = [
  tcp('Modbus', hex`0001 0000 ${sized(2, hex`11 03 006b 0003`)}`, 502),
  tcp('Modbus.UMAS', hex`0001 0000 ${sized(2, hex`00 5a 00 02`)}`, 502),
  tcp('S7Comm', isoData(hex`32 01 0000 0001 0008 0000 f0 00 0001 0001 03c0`)),
  tcp('S7CommPlus', isoData(hex`72 01 ${sized(2, opaque(12))} 72 01 0000`)),
  tcp('ISO9506-1-MMS', isoData(hex`0d ${sized(1, hex`a1 07 06 05 28 ca 22 02 03`)}`)),
  tcp('ISO9506-1-MMS', isoData(hex`01 00 01 00 61 ${sized(1, hex`30 0c 02 01 03 a0 07 a0 05 02 01 01 82 00`)}`), 102),
  tcp('DNP3', hex`05 64 05 c0 0100 0004 e921`),
  tcp('IEC60870', hex`68 04 07 00 00 00`),
  tcp('IEC60870', hex`68 ${sized(1, hex`0000 0000 64 01 06 00 0100 000000 14`)}`, 2404),
  tcp('IEC62056', hex`7e a0 07 03 21 93 0f01 7e`),
  tcp('IEC62056', hex`0001 0010 0001 ${sized(2, hex`c0 01 c1 0008 0000010000ff 02 00`)}`, 4059),
  udp('ANSI_C1222', hex`60 ${sized(1, hex`a2 05 80 03 7b c1 75 a6 04 80 02 7b 04`)}`),
  udp('ANSI_C1222', hex`60 ${sized(1, hex`a1 03 06 01 2a`)}`, 1153),
  tcp('IEEE-C37118', hex`aa 41 0012 1e36 44856030 0f0bbfd0 0002 ce00`),
  tcp('EthernetIP', hex`6500 0400 ${zeros(20)} 0100 0000`),
  udp('EthernetIP', hex`6300 0000 ${zeros(20)}`, 44818),
  udp('CIP', hex`0200 0280 0800 ${opaque(8)} b100 ${sizedLe(2, opaque(6))}`),
  udp('BACnet', hex`81 0b ${sized(2, hex`01 20 ffff 00 ff 10 08`, 4)}`),
  udp('BACnet', hex`81 05 0006 003c`, 47808),
  udp('KNXnet_IP', hex`06 10 0201 ${sized(2, hex`08 01 c0000201 0e57`, 6)}`),
  tcp('OPC-UA', hex`${'HELF'} ${sizedLe(4, hex`${zeros(20)} ${sizedLe(4, 'opc.tcp://plc')}`, 8)}`),
  tcp('OPC-UA', hex`${'MSGF'} ${sizedLe(4, opaque(40), 8)}`),
  tcp('FINS', hex`${'FINS'} ${sized(4, zeros(12))}`),
  udp('FINS', hex`80 00 02 00 01 00 00 02 00 01 0501`, 9600),
  tcp('BeckhoffADS', hex`0000 ${sizedLe(4, hex`${opaque(16)} 0200 0400 0c000000 00000000 01000000 ${zeros(12)}`)}`),
  udp('Ether-S-Bus', sized(4, hex`01 00 0001 00 0a 20 ${opaque(2)}`, 4), 5050),
  udp('EtherSIO', hex`${'ESIO'} 0001 0000 0010 ${zeros(6)}`),
  udp('EthernetGlobalData', hex`0d 01 0100 ${opaque(28)} 0000`, 18246),
  udp('HART-IP', hex`01 00 00 00 0001 000d 01 0000ea60`),
  tcp('HART-IP', hex`01 00 02 00 0002 0008`, 5094),
  tcp('HiSLIP', hex`${'HS'} 00 00 0100 7878 00000000 ${sized(4, 'hislip0')}`),
  tcp('ATG', '\x01I20100\r\n', 10001),
  udp('SOMEIP', someIp(hex`ffff 8100`, hex`02`)),
  tcp('SOMEIP', someIp(hex`1234 0421`, hex`00`)),
  udp('SOMEIP', someIp(hex`1234 0421`, hex`80`), 30501),
  udp('TRDP', hex`00000001 0100 ${'Pd'} 000003e8 ${zeros(8)} 00000006 ${zeros(12)} ${opaque(4)} ${zeros(8)}`),
  udp('TuyaLP', hex`000055aa 00000000 00000013 ${sized(4, hex`${opaque(24)} 0000aa55`)}`),
  udp('TuyaLP', hex`00006699 ${zeros(10)} ${sized(4, opaque(40))} 00009966`),
  udp('TPLINK_SHP', tpLink('{"system":{"get_sysinfo":{}}}'), 9999),
  tcp('TPLINK_SHP', sized(4, tpLink('{"system":{"get_sysinfo":{}}}'))),
  udp('DCERPC.PROFINET_IO', rpcDatagram(hex`0100a0de 976c d111 8271 00a02442df7d`)),
  udp('DCERPC', rpcDatagram(opaque(16))),
  tcp('DCERPC', hex`05 00 0b 03 10000000 ${sizedLe(2, hex`0000 01000000 ${opaque(56)}`, 10)}`),
];

function tpLink(json: string): Buffer {
  let key = 171;
  return Buffer.from([...Buffer.from(json)].map((byte) => (key ^= byte)));
}
