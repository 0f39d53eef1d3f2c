-- The table of flows, wherever it appears.
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local links = require 'ui.links'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local flow_table = {}

--- The name that the client asked for says more than the one that a shared address happens to have.
function flow_table.server_name(flow)
  local asks_about_others = flow.details and (flow.details.dns or flow.details.dhcp) or flow.l7 == 'NetBIOS'
  return not asks_about_others and flow.host or flow.server.name
end

--- One end of a flow: its host, then its port.
function flow_table.endpoint(flow, side, name)
  return {
    part = 'endpoint',
    key = links.host_key(side.ip, flow.vlan),
    name = name,
    port = side.port ~= 0 and side.port,
    links = links,
  }
end

function flow_table.direction_bar(flow)
  local from_client, from_server = flow.client.bytes, flow.server.bytes
  local label = 'Client sent ' .. format.bytes(from_client) .. ', server sent ' .. format.bytes(from_server)
  return parts.bar({ { from_client, 'sent' }, { from_server, 'received' } }, flow.bytes, label)
end

local function application_cell(flow)
  local risks = flow.details and flow.details.risks
  local application = links.application(flow.app or flow.l7)
  if risks and #risks > 0 then return parts.pair(application, parts.tag('risk', 'bad', table.concat(risks, ', '))) end
  return flow.app and flow.app ~= flow.l7 and parts.pair(application, parts.text(flow.l7, 'aside wide-only'))
    or application
end

local function server_cell(flow) return flow_table.endpoint(flow, flow.server, flow_table.server_name(flow)) end

local function figure(text, flow) return links.figure(text, links.flow_url(flow.id)) end

local function columns()
  local has_rates = data.has_rates()
  return {
    {
      label = 'Flow',
      class = 'narrow',
      priority = 2,
      sort = 'id',
      cell = function(flow) return parts.link('#' .. flow.id, links.flow_url(flow.id)) end,
    },
    {
      label = 'Client',
      class = 'fill',
      sort = 'client',
      ascending = true,
      cell = function(flow) return flow_table.endpoint(flow, flow.client, flow.client.name) end,
    },
    { label = 'Server', class = 'fill wider', sort = 'server', ascending = true, cell = server_cell },
    { label = 'Application', class = 'fill', sort = 'app', ascending = true, cell = application_cell },
    {
      label = 'Protocol',
      class = 'narrow',
      priority = 2,
      sort = 'proto',
      ascending = true,
      cell = function(flow)
        return links.figure(links.protocol_name(flow.proto), links.flows_url('proto ' .. flow.proto))
      end,
    },
    {
      label = 'Duration',
      class = 'number',
      priority = 2,
      sort = 'duration',
      cell = function(flow) return figure(format.duration(flow.last - flow.first), flow) end,
    },
    { label = 'Direction', class = 'narrow', priority = 3, cell = flow_table.direction_bar },
    has_rates and {
      label = 'Rate',
      class = 'number rate',
      priority = 2,
      sort = 'rate',
      cell = function(flow)
        return flow.ended and parts.muted('ended') or links.rate(flow.rate.bytes, links.flow_url(flow.id))
      end,
    },
    not has_rates and {
      label = 'Packets',
      class = 'number',
      priority = 2,
      sort = 'packets',
      cell = function(flow) return figure(format.count(flow.packets), flow) end,
    },
    {
      label = 'Traffic',
      class = 'number',
      sort = 'bytes',
      cell = function(flow) return parts.link(format.bytes(flow.bytes), links.flow_url(flow.id)) end,
    },
  }
end

--- Takes `scope`, `preset`, `tools` and `empty` as `tables.paged` does, and returns what it does.
function flow_table.build(spec)
  spec.label = 'Flows'
  spec.path = data.path('/flows')
  spec.columns = columns()
  spec.examples = filter.FLOW_EXAMPLES
  spec.key = function(flow) return flow.id end
  return tables.paged(spec)
end

return flow_table
