import { describe, expect, it } from 'vitest';
import { tcp, udp } from '../../../../../test/support/classify/flow.js';
import {
  dhcp,
  netbiosDatagram,
  netbiosRegistration,
  SSDP_NOTIFY,
} from '../../../../../test/support/classify/messages.js';

describe('DHCP', () => {
  const wish = [50, 4, 192, 0, 2, 50];

  it('learns a name from a request, but not from a discovery', () => {
    const flow = udp(67, { clientPort: 68 }).client(dhcp(1, { name: 'Laptop', options: wish }));
    expect(flow.details.names).toBeUndefined();
    expect(flow.client(dhcp(3, { name: 'Laptop', options: wish })).details).toEqual({
      dhcp: { mac: '02:00:00:00:00:01', hostName: 'Laptop', vendorClass: 'MSFT 5.0', address: '192.0.2.50' },
      names: [{ ip: '192.0.2.50', name: 'Laptop', source: 'dhcp' }],
    });
  });

  it("does not give one client's name to the next on the same flow", () => {
    const flow = udp(67)
      .client(dhcp(1, { name: 'Laptop' }))
      .server(dhcp(5, { mac: '020000000002', yourIp: [192, 0, 2, 51] }));
    expect(flow.details).toEqual({ dhcp: { mac: '02:00:00:00:00:02', address: '192.0.2.51' } });
  });
});

describe('NetBIOS', () => {
  const names = [{ ip: '192.0.2.7', name: 'desk-7', source: 'netbios' }];

  it("learns a machine's name, but not a group's", () => {
    expect(udp(137).client(netbiosRegistration('DESK-7')).verdict).toMatchObject({ l7: 'NetBIOS', details: { names } });
    expect(udp(137).client(netbiosRegistration('OFFICE', 0x80)).details.names).toBeUndefined();
  });

  it('learns the sender of a datagram', () => {
    expect(udp(138).client(netbiosDatagram('DESK-7')).verdict).toMatchObject({ app: 'SMBv1', details: { names } });
  });
});

describe('SSDP', () => {
  it('shows what a device announces', () => {
    const extra = { 'SSDP target': 'upnp:rootdevice', 'SSDP software': 'Linux UPnP/1.0 tv/2' };
    expect(udp(1900).client(SSDP_NOTIFY).verdict).toMatchObject({ l7: 'SSDP', details: { extra } });
  });
});

describe('SSH', () => {
  it('assigns the two identifications by the handshake, whatever the ports', () => {
    const flow = tcp(60022).client('', { flags: 0x02 }).server('SSH-2.0-OpenSSH_9.2\r\n').client('SSH-1.5-old\r\n');
    expect(flow.details).toEqual({
      ssh: { server: 'SSH-2.0-OpenSSH_9.2', client: 'SSH-1.5-old' },
      risks: ['SSH Obsolete Cli Vers/Cipher'],
    });
    expect(flow.isOpen).toBe(false);
  });
});
