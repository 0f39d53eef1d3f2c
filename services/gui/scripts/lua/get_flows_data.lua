-- A page of flows, as ntopng 1.2's tables and pollers read it.
local cells = require 'endpoints.cells'
local filter = require 'ui.filter'
local paging = require 'endpoints.paging'
local links = require 'ui.links'
local url = require 'ui.url'

local param, test, escape = url.param, filter.test, wiretop.escape
local AGGREGATIONS = { ndpi = 'app', l4proto = 'proto', port = 'port' }

--- One host gives its flows; several give the flows among them.
local function hosts_test(list)
  local clients, servers = {}, {}
  for host in (list or ''):gmatch('[^,%s]+') do
    clients[#clients + 1], servers[#servers + 1] = test('client host', host), test('server host', host)
  end
  if #clients == 0 then return nil end
  local joint = #clients == 1 and ') or (' or ') and ('
  return '(' .. table.concat(clients, ' or ') .. joint .. table.concat(servers, ' or ') .. ')'
end

local function end_cell(side, vlan)
  local host = cells.link(side.name or side.ip, 'host_details', 'host', links.host_key(side.ip, vlan))
  return side.port > 0 and host .. ':' .. cells.link(side.port, 'port_details', 'port', side.port) or host
end

local function row(flow)
  local details = flow.details or {}
  local client, server = details.clientProcess or {}, details.serverProcess or {}
  local application = flow.app or flow.l7
  return {
    key = ('%d'):format(flow.id),
    column_key = cells.link('Info', 'flow_details', 'flow_key', flow.id),
    column_client = end_cell(flow.client, flow.vlan),
    column_server = end_cell(flow.server, flow.vlan),
    column_vlan = tostring(flow.vlan),
    column_proto_l4 = links.protocol_name(flow.proto),
    column_ndpi = cells.link(application, 'flows_stats', 'application', application),
    column_duration = cells.duration(math.floor(flow.last) - math.floor(flow.first) + 1),
    column_bytes = bytesToSize(flow.bytes),
    column_thpt = cells.throughput(flow.rate),
    column_breakdown = breakdownMarkup(flow.client.bytes, 'Client', flow.server.bytes, 'Server'),
    column_info = escape(flow.host),
    column_category = flow.category and escape(flow.category),
    column_client_process = client.name and escape(client.name),
    column_server_process = server.name and escape(server.name),
    column_client_user_name = client.user and escape(client.user),
    column_server_user_name = server.user and escape(server.user),
  }
end

local aggregation = AGGREGATIONS[param('aggregation') or '']
paging.respond('flows', {
  route = '/flows',
  row = row,
  filter = filter.all({
    test('host', param('host') and hostinfo2hostkey(url2hostinfo(wiretop.request.params))),
    hosts_test(param('hosts')),
    test('port', param('port')),
    test('app', param('application')),
    aggregation and test(aggregation, param('key')),
    test('user', param('user')),
    test('pid', param('pid')),
    test('process', param('name')),
  }),
  default = 'column_bytes',
  sorts = {
    column_key = 'id', column_client = 'client', column_server = 'server', column_vlan = 'vlan',
    column_proto_l4 = 'proto', column_ndpi = 'app', column_duration = 'duration', column_bytes = 'bytes',
    column_thpt = 'rate', column_info = 'host',
  },
})
