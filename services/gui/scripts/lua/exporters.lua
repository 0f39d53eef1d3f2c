-- The routers that export NetFlow, IPFIX or sFlow to the interface.
local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local exporter_parts = require 'ui.exporter_parts'
local format = require 'ui.format'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local function total(rows, field)
  return list.sum(rows, function(row) return row[field] end)
end

local function loss_tile(label, count, note)
  return { label = label, value = format.count(count), swatch = count > 0 and 'bad' or 'good', note = note }
end

local function tiles(exporters, listeners)
  local refuser = list.find(listeners, function(listener) return listener.lastRefused end)
  local rates = list.map(exporters, function(exporter) return exporter.rate end)
  return parts.tiles({
    { label = 'Routers', value = format.count(#exporters), note = format.counted(total(exporters, 'datagrams'), 'datagram') },
    { label = 'Records', value = exporter_parts.record_rate(total(rates, 'records')), note = 'over the last minute' },
    #listeners > 0 and loss_tile('Dropped', total(listeners, 'dropped'), 'datagrams, by the kernel'),
    #listeners > 0
      and loss_tile('Refused', total(listeners, 'refused'), refuser and 'datagrams, last from ' .. refuser.lastRefused or 'datagrams'),
  })
end

local function loss_column(label, count_of, priority)
  local function cell(exporter) return exporter_parts.loss(count_of(exporter)) end
  return { label = label, class = 'number', priority = priority, cell = cell }
end

local function columns(has_several_probes)
  local function link(exporter)
    local params = { exporter = exporter.address, probe = has_several_probes and exporter.probe or nil }
    return parts.link(exporter.address, url.page('exporter_details', params), 'name')
  end
  local function sampling(exporter)
    return { exporter_parts.sampling(exporter), exporter.assumedRateRecords > 0 and { ' ', parts.tag('assumed', 'warn') } }
  end
  return {
    { label = 'Router', cell = link },
    has_several_probes and { label = 'Probe', cell = function(it) return list.join({ it.site, it.probe }, ' · ') end },
    { label = 'State', cell = function(it) return exporter_parts.state(it, data.interface.time) end },
    { label = 'Format', priority = 2, cell = function(it) return table.concat(it.formats, ', ') end },
    { label = 'Sampling', priority = 2, cell = sampling },
    breakdowns.column('Records', function(it) return exporter_parts.record_rate(it.rate.records) end, nil, 2),
    breakdowns.column('Rate', function(it) return format.rate(it.rate.bytes) end),
    breakdowns.column('Traffic', function(it) return format.bytes(it.bytes) end, nil, 2),
    loss_column('Gaps', function(it) return it.sequenceGaps end, 2),
    loss_column('Missing templates', function(it) return #it.missingTemplates end, 2),
    loss_column('Malformed', function(it) return it.malformed end, 2),
  }
end

local function why_none(listeners)
  if #listeners == 0 then return 'To collect from routers, start wiretop with -i netflow://0.0.0.0:2055.' end
  return 'Point NetFlow, IPFIX or sFlow at ' .. listeners[1].source .. ', and let UDP through the firewall.'
end

page.show({
  title = 'Exporters',
  live = true,
  build = function()
    local answer = data.traffic('/exporters')
    local exporters, listeners = answer.items, answer.listeners
    return {
      subtitle = 'Routers that send NetFlow, IPFIX or sFlow, since the probe started',
      #exporters + #listeners > 0 and tiles(exporters, listeners),
      parts.panel({
        flush = true,
        tables.plain({
          label = 'Exporters',
          rows = exporters,
          key = function(it) return it.address .. ' ' .. it.probe .. ' ' .. it.source end,
          columns = columns(#listeners > 1),
          empty = parts.empty('No router has exported to this interface', why_none(listeners), 'router'),
        }),
      }),
    }
  end,
})
