-- One flow. Its panels are the files in modules/ui/flow_panels.
local data = require 'ui.data'
local flow_table = require 'ui.flow_table'
local folder = require 'ui.folder'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local id = url.integer('flow_key', 0, 2 ^ 53)

local function find_flow()
  local flow, message, failure = wiretop.get(data.path('/flows/' .. id))
  if flow or failure.code ~= 'not-found' then return data.required(flow, message, failure) end
  local name = url.param('label') and 'The flow ' .. url.param('label') or 'This flow'
  data.refuse('not-found', name .. ' is not in memory. Flows leave it soon after they end.', 'No such flow')
end

local function tiles(flow)
  local has_rates = data.has_rates()
  local function direction(label, swatch, side, rate)
    local note = has_rates and format.rate(rate) .. ' now' or format.counted(side.packets, 'packet')
    return { label = label, swatch = swatch, value = format.bytes(side.bytes), note = note }
  end
  local seconds = flow.last - flow.first
  return parts.tiles({
    has_rates
      and { label = 'Rate', value = format.rate(flow.rate.bytes), note = 'peak ' .. format.rate(flow.peakRate.bytes) },
    { label = 'Traffic', value = format.bytes(flow.bytes), note = format.counted(flow.packets, 'packet') },
    direction('From client', 'sent', flow.client, flow.rate.clientBytes),
    direction('From server', 'received', flow.server, flow.rate.serverBytes),
    {
      label = 'Duration',
      value = format.duration(seconds),
      note = seconds >= 1 and format.rate(flow.bytes / seconds) .. ' on average',
    },
  })
end

local function risks(flow)
  local names = flow.details and flow.details.risks or {}
  return #names > 0
    and parts.note('bad', {
      #names == 1 and 'Risk: ' or 'Risks: ',
      list.map(names, function(name, position) return { position > 1 and '· ', links.flows_with('risk', name) } end),
    })
end

page.show({
  title = 'Flow',
  section = 'flows_stats',
  live = id ~= nil,
  build = function()
    if not id then return parts.none_chosen('flow', parts.link('Flows', url.page('flows_stats'))) end
    local flow = find_flow()
    local client, server = links.host_key(flow.client.ip, flow.vlan), links.host_key(flow.server.ip, flow.vlan)
    local port = flow.server.port ~= 0 and ' port ' .. flow.server.port or ''
    return {
      title = (flow.client.name or client) .. ' → ' .. (flow_table.server_name(flow) or server),
      tags = data.has_rates() and (flow.ended and parts.tag('ended') or parts.tag('active', 'good')),
      subtitle = list.join({ flow.app, flow.l7, links.protocol_name(flow.proto) .. port }, ' · '),
      actions = parts.button({
        text = 'Flows of this pair',
        icon = 'arrow-left-right',
        href = links.talk_url(client, server),
      }),
      risks(flow),
      tiles(flow),
      parts.columns({ in_pairs = true, folder.build('flow_panels', flow) }),
    }
  end,
})
