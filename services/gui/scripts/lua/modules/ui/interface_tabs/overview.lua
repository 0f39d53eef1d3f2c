local charts = require 'ui.charts'
local data = require 'ui.data'
local format = require 'ui.format'
local interface_charts = require 'ui.interface_charts'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local source_table = require 'ui.source_table'
local url = require 'ui.url'

local DIRECTIONS = {
  { key = 'remoteToLocal', name = 'Remote to local', swatch = 'received', filter = 'local and remote' },
  { key = 'localToRemote', name = 'Local to remote', swatch = 'sent', filter = 'local and remote' },
  { key = 'localToLocal', name = 'Local to local', swatch = 'series-3', filter = 'not remote' },
  { key = 'remoteToRemote', name = 'Remote to remote', swatch = 'other', filter = 'not local' },
}

local function usage(count, limit, evicted, script)
  return {
    parts.link(format.count(count) .. ' of at most ' .. format.count(limit), url.page(script)),
    evicted > 0 and parts.tag(format.count(evicted) .. ' removed early', 'warn'),
  }
end

local function facts(details)
  local networks = list.map(
    details.localNetworks,
    function(network) return { links.hosts_with('net', network.cidr, list.join({ network.name, network.cidr }, ' ')) } end
  )
  local dropped = format.counted(details.drops, 'packet')
  return parts.facts({
    { 'Name', details.name .. ' (id ' .. details.id .. ')' },
    { 'Counted', format.count(details.bytes) .. ' bytes in ' .. format.counted(details.packets, 'packet') },
    { 'In no flow', format.traffic(details.other) },
    { 'Flow table full', details.untracked.packets > 0 and parts.tag(format.traffic(details.untracked), 'bad') },
    {
      'Dropped',
      details.drops > 0
          and parts.tag(dropped .. ', ' .. format.percent(details.drops, details.drops + details.packets), 'bad')
        or dropped,
    },
    { 'Flows', usage(details.flows, details.maxFlows, details.evicted.flows, 'flows_stats') },
    { 'Hosts', usage(details.hosts, details.maxHosts, details.evicted.hosts, 'hosts_stats') },
    { 'Local networks', #networks > 0 and { part = 'inline_list', items = networks } or 'None. Name them with -m.' },
    { 'First packet', details.first and parts.time(details.first) },
    { 'Clock', details.time > 0 and parts.time(details.time) },
  })
end

return {
  order = 10,
  label = 'Overview',
  build = function(summary)
    local directions = list.map(DIRECTIONS, function(direction)
      local bytes = summary.directions[direction.key].bytes
      return {
        name = direction.name,
        value = bytes,
        swatch = direction.swatch,
        href = links.flows_url(direction.filter),
      }
    end)
    return {
      interface_charts.tiles(summary),
      interface_charts.throughput('bytes'),
      parts.columns({
        parts.panel({ title = 'Totals', facts(data.details()) }),
        parts.panel({ title = 'Directions', charts.ranking({ unit = 'bytes', items = directions }) }),
      }),
      #summary.sources > 0 and parts.panel({ title = 'Sources', flush = true, source_table.build(summary.sources) }),
    }
  end,
}
