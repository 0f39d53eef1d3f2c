-- One exporting router: what it has sent, what was lost, and the traffic on its ports.
local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local exporter_parts = require 'ui.exporter_parts'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local MAX_PORT_ROWS = 100

local function export_panel(exporter)
  return parts.panel({
    title = 'Exports',
    parts.facts({
      { 'Format', table.concat(exporter.formats, ', ') },
      { 'Probe', list.join({ exporter.site, exporter.probe ~= '' and exporter.probe }, ' · ') },
      { 'Last heard', parts.time(exporter.lastHeard) },
      { 'Datagrams', format.count(exporter.datagrams) },
      { 'Templates', format.count(exporter.templates) },
      { 'Reported by another first', format.traffic(exporter.duplicates) },
      { 'Flows', links.flows_with('exporter', exporter.address, 'Show those in memory') },
    }),
  })
end

local function loss_panel(exporter)
  local loss = exporter_parts.loss
  return parts.panel({
    title = 'Losses',
    parts.facts({
      { 'Sequence gaps', { loss(exporter.sequenceGaps), exporter.missed > 0 and ' ' .. format.count(exporter.missed) .. ' missed' } },
      { 'Missing templates', loss(#exporter.missingTemplates) },
      { 'Data sets dropped', loss(exporter.droppedSets) },
      { 'Malformed datagrams', loss(exporter.malformed) },
      { 'Last fault', exporter.lastFault },
      { 'Impossible counters', loss(exporter.unusableRecords) },
      { 'Impossible times', loss(exporter.retimedRecords) },
    }),
  })
end

local function port_panel(exporter)
  local ports = exporter.ports
  local function weight(port) return port['in'].bytes + port.out.bytes end
  table.sort(ports, function(a, b) return weight(a) > weight(b) or weight(a) == weight(b) and a.index < b.index end)
  local function amount(label, way, unit, priority)
    local text = unit == 'bytes' and format.bytes or format.count
    return breakdowns.column(label, function(port) return text(port[way][unit]) end, nil, priority)
  end
  local function name(port) return port.index == 0 and parts.muted('None or unknown') or port.name or '' end
  return parts.panel({
    title = 'Ports',
    note = #ports > MAX_PORT_ROWS and 'the busiest ' .. MAX_PORT_ROWS .. ' of ' .. format.count(#ports),
    flush = true,
    tables.plain({
      label = 'Ports',
      rows = list.first(ports, MAX_PORT_ROWS),
      key = function(port) return port.index end,
      empty = parts.empty('No traffic yet', 'The router has not reported a flow.'),
      columns = {
        { label = 'Index', class = 'narrow', cell = function(port) return port.index end },
        { label = 'Name', class = 'fill', cell = name },
        amount('In', 'in', 'bytes'),
        amount('Packets in', 'in', 'packets', 2),
        amount('Out', 'out', 'bytes'),
        amount('Packets out', 'out', 'packets', 2),
      },
    }),
  })
end

page.show({
  title = 'Exporter',
  section = 'exporters',
  live = true,
  build = function()
    local address = url.param('exporter')
    if not address then return parts.none_chosen('router', parts.link('Exporters', url.page('exporters'))) end
    local exporter = data.traffic('/exporters/' .. wiretop.url_encode(address), { probe = url.param('probe') })
    return {
      title = exporter.address,
      tags = exporter_parts.state(exporter, data.interface.time),
      subtitle = 'Exporting router, since the probe started',
      exporter_parts.warnings(exporter),
      parts.tiles({
        { label = 'Rate', value = format.rate(exporter.rate.bytes), note = 'over the last minute' },
        { label = 'Traffic', value = format.bytes(exporter.bytes), note = format.counted(exporter.packets, 'packet') },
        { label = 'Records', value = exporter_parts.record_rate(exporter.rate.records), note = format.count(exporter.records) .. ' in all' },
        { label = 'Sampling', value = exporter_parts.sampling(exporter), note = 'counts are multiplied by it' },
      }),
      parts.columns({ export_panel(exporter), loss_panel(exporter) }),
      port_panel(exporter),
    }
  end,
})
