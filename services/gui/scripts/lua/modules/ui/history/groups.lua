-- Explore's groups of stored flows: the choice of dimensions, the two charts and the table.
local charts = require 'ui.charts'
local filter = require 'ui.filter'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local range = require 'ui.history.range'
local tables = require 'ui.tables'
local url = require 'ui.url'

local groups = {}

local MAX_DIMENSIONS = 4
local MAX_TOP = 50
local SERIES_COLOURS = 8
local DIMENSIONS = {
  { 'host', 'Host' }, { 'peer', 'Peer' }, { 'app', 'Application' }, { 'port', 'Port' }, { 'country', 'Country' },
  { 'asn', 'AS' }, { 'vlan', 'VLAN' }, { 'exporter', 'Exporter' }, { 'client', 'Client' }, { 'server', 'Server' },
  { 'name', 'Name' }, { 'category', 'Category' }, { 'l7', 'L7' }, { 'proto', 'Protocol' }, { 'probe', 'Probe' }, { 'site', 'Site' },
  { 'group', 'Group' },
}
local METRICS = { bytes = 'Bytes', packets = 'Packets', flows = 'Flows' }

local function dimension(name)
  return list.find(DIMENSIONS, function(each) return each[1] == name or each[2]:lower() == name end)
end

local function position_of(items, wanted)
  for position, item in ipairs(items) do
    if item == wanted then return position end
  end
end

--- {by, metric, limit}, from the parameters `by`, `metric` and `top`.
function groups.chosen()
  local by = {}
  for word in (url.param('by') or ''):gmatch('[^,]+') do
    local known = dimension(word)
    if known and #by < MAX_DIMENSIONS and not position_of(by, known[1]) then by[#by + 1] = known[1] end
  end
  return {
    by = #by > 0 and by or { 'host' },
    metric = url.choice('metric', { 'bytes', 'packets', 'flows' }),
    limit = url.integer('top', 1, MAX_TOP) or SERIES_COLOURS,
  }
end

function groups.controls(chosen)
  local function toggled(name)
    local position = position_of(chosen.by, name)
    local by = list.map(chosen.by, function(each) return each ~= name and each end)
    if not position then by[#by + 1] = name end
    return #by > 0 and #by <= MAX_DIMENSIONS and url.here({ by = table.concat(by, ',') }), position
  end
  return {
    {
      part = 'dimensions',
      items = list.map(DIMENSIONS, function(each)
        local href, position = toggled(each[1])
        return { text = each[2], href = href, position = position }
      end),
    },
    parts.toolbar({
      parts.segments('Measure', list.map({ 'bytes', 'packets', 'flows' }, function(name)
        return { text = METRICS[name], href = url.here({ metric = name }), current = name == chosen.metric }
      end)),
      parts.segments('How many groups', list.map({ 5, SERIES_COLOURS, 15, 25 }, function(count)
        return { text = 'Top ' .. count, href = url.here({ top = count }), current = count == chosen.limit }
      end)),
    }),
  }
end

local function rows_of(answer, chosen, text)
  local rows = list.map(answer.items, function(item, position)
    item.name = table.concat(item.labels, ' → ')
    item.swatch = 'series-' .. (position - 1) % SERIES_COLOURS + 1
    item.href = item.filter ~= '' and url.here({ filter = filter.all({ text, item.filter }), currentPage = false }) or nil
    return item
  end)
  local other = answer.other
  if other.bytes + other.packets > 0 then
    other.name, other.swatch, other.colour = 'Other', 'other', 'other'
    other.labels = list.map(chosen.by, function() return 'Other' end)
    rows[#rows + 1] = other
  end
  return rows
end

local function stacked_chart(answer, rows, unit, text)
  local series = answer.series
  local lines = list.map(rows, function(row)
    local values = {}
    for position, is_stored in ipairs(series.stored) do values[position] = is_stored and row.series[position] end
    return { name = row.name, colour = row.colour, values = values }
  end)
  return charts.chart('history', 'The largest groups over time', {
    unit = unit, start = series.start, step = series.step, stacked = true, legend = false, series = lines, filter = text,
  })
end

local function sankey(rows, chosen, unit)
  local paths = list.map(rows, function(row)
    local stops = list.map(row.labels, function(label, position)
      return { key = row.keys and 'is ' .. tostring(row.keys[position]) or 'other', label = label }
    end)
    if #stops == 1 then table.insert(stops, 1, { key = 'all', label = 'All' }) end
    return row[chosen.metric] > 0 and { stops = stops, value = row[chosen.metric], href = row.href, other = not row.keys }
  end)
  return charts.chart('paths', 'The largest groups, from dimension to dimension', { unit = unit, paths = paths }, #paths > 6 and 'tall' or nil)
end

local function group_table(rows, chosen)
  local whole = list.sum(rows, function(row) return row[chosen.metric] end)
  local columns = list.map(chosen.by, function(name, position)
    return { label = dimension(name)[2], class = 'fill', cell = function(row)
      local label, key = row.labels[position], row.keys and row.keys[position]
      local content = row.href and parts.link(label, row.href, 'name', key) or label
      return position == 1 and { part = 'swatched', swatch = row.swatch, content } or content
    end }
  end)
  local function add(label, priority, cell)
    columns[#columns + 1] = { label = label, class = 'number', priority = priority, cell = cell }
  end
  add('Flows', chosen.metric ~= 'flows' and 2 or nil, function(row) return format.count(row.flows) end)
  add('Packets', chosen.metric ~= 'packets' and 3 or nil, function(row) return format.count(row.packets) end)
  add('Sent', 3, function(row) return format.bytes(row.sentBytes) end)
  add('Received', 3, function(row) return format.bytes(row.receivedBytes) end)
  add('Traffic', chosen.metric ~= 'bytes' and 2 or nil, function(row) return format.bytes(row.bytes) end)
  add('Share', 2, function(row) return format.percent(row[chosen.metric], whole) end)
  return tables.plain({ label = 'Groups', rows = rows, columns = columns })
end

--- `answer` is that of /history/groups, and `text` the filter that it was asked with.
function groups.panels(answer, chosen, text)
  local rows = rows_of(answer, chosen, text)
  local unit = chosen.metric == 'bytes' and 'bytes' or 'count'
  local names = table.concat(list.map(chosen.by, function(name) return dimension(name)[2] end), ' → ')
  return {
    answer.series and parts.panel({
      title = METRICS[chosen.metric] .. ' in each ' .. range.step_text(answer.series.step),
      note = 'Drag across the chart to choose a time.',
      stacked_chart(answer, rows, unit, text),
    }),
    parts.panel({
      title = names,
      note = (answer.total > #answer.items or not answer.exact)
        and 'the largest ' .. #answer.items .. ' of ' .. (answer.exact and '' or 'at least ') .. format.count(answer.total),
      flush = true,
      (#rows > 1 or #chosen.by > 1) and { part = 'inset', sankey(rows, chosen, unit) },
      group_table(rows, chosen),
    }),
  }
end

return groups
