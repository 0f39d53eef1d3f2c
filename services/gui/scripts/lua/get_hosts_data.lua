-- A page of hosts, as ntopng 1.2's tables and pollers read it.
local cells = require 'endpoints.cells'
local filter = require 'ui.filter'
local paging = require 'endpoints.paging'
local url = require 'ui.url'

if url.param('aggregated') then return require('endpoints.aggregations').respond() end

local param, test, escape = url.param, filter.test, wiretop.escape
local current = wiretop.request.interface
local SHORT_NAME_LENGTH = 24
local alerts_by_host = (current and wiretop.get('/alert-counts', { interface = current.id, byHost = 'true' }) or {}).hosts or {}

--- `net` is a prefix, or the position of one among the local networks.
local function network_test(net)
  if not (net and current and net:match('^%d+$')) then return test('net', net) end
  local details = wiretop.get('/interfaces/' .. current.id)
  local network = details and details.localNetworks[tonumber(net) + 1]
  return test('network', network and network.cidr or net)
end

local function row(host)
  local name = host.name or host.ip
  return {
    key = host.key:gsub('%.', '__'):gsub(':', '____'),
    column_ip = cells.link(host.ip, 'host_details', 'host', host.key),
    column_url = cells.url('host_details', 'host', host.key),
    column_name = escape(param('long_names') == '1' and name or shortenString(name, SHORT_NAME_LENGTH)),
    column_vlan = tostring(host.vlan),
    column_asn = host.asn and cells.link(host.asName or host.asn, 'hosts_stats', 'asn', host.asn) or '0',
    column_since = cells.duration(current.time - host.first + 1),
    column_last = cells.duration(current.time - host.last + 1),
    column_thpt = cells.throughput(host.rate),
    column_traffic = bytesToSize(host.bytes),
    column_alerts = tostring(alerts_by_host[host.key] or 0),
    column_location = host['local'] and "<span class='label label-success'>Local</span>"
      or "<span class='label label-default'>Remote</span>",
    column_breakdown = breakdownMarkup(host.sent.bytes, 'Sent', host.received.bytes, 'Rcvd'),
    column_httpbl = host.listing and escape(host.listing),
  }
end

local mode, protocol = param('mode'), param('protocol')
paging.respond('hosts', {
  route = '/hosts',
  row = row,
  filter = filter.all({
    (mode == 'local' or mode == 'remote') and mode,
    test('app', tonumber(protocol) and interface.getNdpiProtoName(protocol) or protocol),
    network_test(param('net')),
    test('asn', param('asn')),
    test('country', param('country')),
    test('vlan', param('vlan')),
  }),
  default = 'column_',
  sorts = {
    column_ = 'ip', column_ip = 'ip', column_name = 'name', column_vlan = 'vlan', column_asn = 'asn',
    column_since = '-first', column_last = '-last', column_thpt = 'rate', column_traffic = 'bytes',
    column_location = 'local',
  },
})
