-- The pipeline from probe to history, with what each stage drops or has waiting.
local data = require 'ui.data'
local format = require 'ui.format'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local source_table = require 'ui.source_table'

local STAGES = { probe = 1, collector = 2, historian = 3, api = 4 }

local function in_order_of_traffic(a, b)
  if a.service ~= b.service then return (STAGES[a.service] or 0) < (STAGES[b.service] or 0) end
  return a.instance < b.instance
end

local function total(sources, field)
  return list.sum(sources, function(source) return source[field] end)
end

local function stage(label, lost, noun, note)
  return { label = label, swatch = lost > 0 and 'bad' or 'good', value = format.count(lost) .. ' ' .. noun, note = note }
end

local function stages(system)
  local sources, history = system.sources, system.history
  local waiting = format.bytes(history.bytes)
    .. ' waiting'
    .. (history.entries > 0 and ' for ' .. format.duration(history.age) or '')
  return parts.tiles({
    stage(
      'Capture',
      total(sources, 'drops'),
      'dropped',
      format.counted(total(sources, 'packets'), 'packet') .. ' seen'
    ),
    stage(
      'Delivery',
      total(sources, 'lostBatches'),
      'lost',
      format.bytes(total(sources, 'backlogBytes')) .. ' waiting in probes'
    ),
    stage(
      'Collection',
      total(sources, 'rejected'),
      'rejected',
      format.counted(total(sources, 'records'), 'record') .. ' read'
    ),
    stage('History', history.droppedEntries, 'dropped', waiting),
  })
end

--- A figure's name carries its unit, as in Prometheus: `history_backlog_bytes`.
local function figure_row(name, value)
  local words = name:gsub('_total$', '')
  local text = words:find('_bytes$') and format.bytes(value)
    or words:find('_seconds$') and format.duration(value)
    or format.count(value)
  words = words:gsub('_seconds$', ''):gsub('_bytes$', ', size'):gsub('%f[%a]dns%f[%A]', 'DNS'):gsub('_', ' ')
  return { format.capitalised(words), text }
end

local function service_panel(service)
  local rows = {
    {
      'State',
      service.down and { parts.tag('not running', 'bad'), 'since ', parts.time(service.lastHeard) }
        or #service.problems > 0 and parts.tag('has problems', 'warn')
        or parts.tag('running', 'good'),
    },
    { 'Version', service.version },
    { 'Started', parts.time(service.startedAt) },
    { 'Memory', format.bytes(service.memoryBytes) },
  }
  for _, name in ipairs(list.keys(service.figures)) do
    rows[#rows + 1] = figure_row(name, service.figures[name])
  end
  local facts = parts.facts(rows)
  facts.class = 'figures'
  return parts.panel({
    title = service.service,
    note = service.instance ~= service.service and service.instance,
    facts,
  })
end

page.show({
  title = 'System',
  live = true,
  admin = true,
  interface = false,
  build = function()
    local system = data.get('/system')
    table.sort(system.services, in_order_of_traffic)
    return {
      tags = #system.problems == 0 and parts.tag('healthy', 'good')
        or parts.tag(format.counted(#system.problems, 'problem'), 'warn'),
      subtitle = 'Each stage, in the order in which traffic passes it',
      list.map(system.problems, function(problem) return parts.note('warn', problem) end),
      stages(system),
      parts.panel({ title = 'Probes', flush = true, source_table.build(system.sources) }),
      parts.columns(list.map(system.services, service_panel)),
    }
  end,
})
