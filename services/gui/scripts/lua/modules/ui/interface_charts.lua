-- What the dashboard and the Interface page both show.
local charts = require 'ui.charts'
local data = require 'ui.data'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local interface_charts = {}

local POINT = { start = 1, packets = 2, bytes = 3 }

local TYPE_NAMES = {
  live = 'Live capture',
  file = 'Capture file',
  demo = 'Generated office traffic',
  netflow = 'NetFlow, IPFIX and sFlow',
  zmq = 'Flows from remote probes',
  historical = 'Stored flows',
  merged = 'All interfaces together',
}

function interface_charts.type_name(summary) return TYPE_NAMES[summary.type] or summary.type end

function interface_charts.state_tag(summary)
  if summary.down then return parts.tag('not reporting', 'bad') end
  if summary.paused then return parts.tag('paused', 'warn') end
  return summary.type == 'file' and not summary.done and parts.tag('reading', 'info') or nil
end

local function rate_tiles(summary)
  return {
    {
      label = 'Throughput',
      value = format.rate(summary.rate.bytes),
      note = format.packet_rate(summary.rate.packets),
      href = url.page('flows_stats', { sort = '-rate' }),
    },
    {
      label = 'Download',
      swatch = 'received',
      value = format.rate(summary.rate.downloadBytes),
      note = format.bytes(summary.directions.remoteToLocal.bytes) .. ' in all',
      href = url.page('top_hosts'),
    },
    {
      label = 'Upload',
      swatch = 'sent',
      value = format.rate(summary.rate.uploadBytes),
      note = format.bytes(summary.directions.localToRemote.bytes) .. ' in all',
      href = url.page('top_hosts'),
    },
  }
end

local function total_tiles(summary)
  local seconds = summary.first and summary.time - summary.first or 0
  local by_sent = url.page('hosts_stats', { mode = 'local', sort = '-sent' })
  return {
    {
      label = 'Duration',
      value = format.duration(seconds),
      href = url.page('flows_stats', { sort = '-duration' }),
      note = seconds >= 1 and format.rate(summary.bytes / seconds) .. ' on average',
    },
    {
      label = 'Download',
      swatch = 'received',
      value = format.bytes(summary.directions.remoteToLocal.bytes),
      note = 'remote to local',
      href = url.page('hosts_stats', { mode = 'local', sort = '-received' }),
    },
    {
      label = 'Upload',
      swatch = 'sent',
      value = format.bytes(summary.directions.localToRemote.bytes),
      note = 'local to remote',
      href = by_sent,
    },
  }
end

--- Tells a user with allowed networks why the totals are larger than what the tables list.
local function scope_note()
  local networks = not data.is_admin and data.get('/me').allowedNetworks
  return networks
    and parts.note(
      'info',
      'You see the hosts and flows of ' .. table.concat(networks, ', ') .. '. Totals, throughput and applications are of the whole interface.'
    )
end

function interface_charts.tiles(summary)
  local tiles = data.has_rates() and rate_tiles(summary) or total_tiles(summary)
  table.insert(tiles, data.has_rates() and 4 or 1, {
    label = 'Traffic',
    value = format.bytes(summary.bytes),
    note = format.counted(summary.packets, 'packet'),
    href = url.page('if_stats'),
  })
  tiles[5] = {
    label = 'Hosts',
    value = format.count(summary.hosts),
    note = format.count(summary.localHosts) .. ' local',
    href = url.page('hosts_stats'),
  }
  tiles[6] =
    { label = 'Flows', value = format.count(summary.flows), note = 'in memory', href = url.page('flows_stats') }
  return { scope_note(), parts.tiles(tiles) }
end

--- `what` is 'bytes' or 'packets'.
function interface_charts.throughput(what)
  local throughput = data.details().throughput
  local points, step, column = throughput.points, throughput.step, POINT[what]
  local title = what == 'bytes' and 'Throughput' or 'Packet rate'
  local start, values, peak = points[1] and points[1][POINT.start], {}, 0
  for _, point in ipairs(points) do
    local position, value = math.floor((point[POINT.start] - start) / step + 1.5), point[column] / step
    for silent = #values + 1, position - 1 do
      values[silent] = 0
    end
    values[position] = value
    if value > peak then peak = value end
  end
  if peak == 0 then return parts.panel({ title = title, parts.empty('No traffic', data.why_empty(), 'graph-up') }) end
  local unit = what == 'bytes' and 'rate' or 'packetRate'
  local series = { { name = title, colour = 'accent', values = values } }
  return parts.panel({
    title = title,
    note = (data.has_rates() and 'last ' or '')
      .. format.duration(#values * step)
      .. ', peak '
      .. format.by_unit[unit](peak),
    charts.chart('timeline', title .. ' over time', { unit = unit, start = start, step = step, series = series }),
  })
end

--- All that the interface has seen, and not only the flows in memory. For `charts.shares` and `charts.ranking`.
function interface_charts.applications(limit)
  local all = list.map(data.details().applications, function(application) return application end)
  table.sort(all, function(a, b) return a.bytes > b.bytes end)
  return {
    label = 'Top applications',
    unit = 'bytes',
    total = list.sum(all, function(application) return application.bytes end),
    items = list.map(all, function(application, position)
      local name = application.name
      return position <= limit and { name = name, value = application.bytes, href = links.application_url(name) }
    end),
  }
end

return interface_charts
