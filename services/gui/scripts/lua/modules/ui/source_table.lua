-- The probes and exporters that feed interfaces.
local breakdowns = require 'ui.breakdowns'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local source_table = {}

local STATE_TONES = { live = 'good', waiting = 'warn', stale = 'bad' }
local NOTABLE_SKEW_SECONDS = 2

local function source_cell(source)
  local name = list.join({ source.site, source.probe, source.source }, ' · ')
  return parts.text(name ~= '' and name or source.endpoint, 'name', list.join({ source.endpoint, source.format }, ', '))
end

local function state_cell(source)
  local skew = math.abs(source.clockSkew)
  return {
    parts.tag(source.state, STATE_TONES[source.state]),
    source.state == 'stale' and source.lastHeard and { ' since ', parts.time(source.lastHeard) },
    source.state == 'live'
      and skew >= NOTABLE_SKEW_SECONDS
      and parts.tag('clock ' .. format.duration(skew) .. (source.clockSkew > 0 and ' ahead' or ' behind'), 'warn'),
  }
end

local function loss_column(label, field)
  return {
    label = label,
    class = 'number',
    cell = function(source) return source[field] > 0 and parts.tag(format.count(source[field]), 'bad') or '0' end,
  }
end

function source_table.build(sources)
  return tables.plain({
    label = 'Sources',
    rows = sources,
    empty = parts.empty('No sources', 'No probe feeds an interface yet.'),
    columns = {
      sources[1] and sources[1].interfaceName and {
        label = 'Interface',
        cell = function(source)
          return parts.link(source.interfaceName, url.page('if_stats', { ifname = source.interfaceName }), 'name')
        end,
      },
      { label = 'Source', cell = source_cell },
      { label = 'State', cell = state_cell },
      breakdowns.column('Packets', function(source) return format.count(source.packets) end),
      breakdowns.column('Records', function(source) return format.count(source.records) end),
      loss_column('Kernel drops', 'drops'),
      loss_column('Cut inspections', 'cutInspections'),
      breakdowns.column('Backlog', function(source) return format.bytes(source.backlogBytes) end),
      loss_column('Lost batches', 'lostBatches'),
      loss_column('Rejected', 'rejected'),
    },
  })
end

return source_table
