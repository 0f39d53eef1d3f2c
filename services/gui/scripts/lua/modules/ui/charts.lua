-- Charts. `unit` is 'bytes', 'rate', 'packetRate' or 'count'.
local data = require 'ui.data'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'

local charts = {}

local SERIES_COLOURS = 8

--- The chart that src/charts/kinds/KIND.ts draws from `series`. `label` describes it; `size` is 'tall', 'full' or nil.
function charts.chart(kind, label, series, size)
  return { part = 'chart', kind = kind, label = label, series = series, size = size }
end

local function nothing(spec)
  return parts.empty(spec.empty or 'No traffic', spec.reason or data.why_empty(), 'bar-chart')
end

local function amount_of(item) return item.value end

--- Labelled bars: {unit, items, total, empty, reason}. An item is {name, value, href}; `content` may stand in for
--- its name. `total` defaults to the sum of the items; give it where they overlap, as hosts do.
function charts.ranking(spec)
  local largest = 0
  for _, item in ipairs(spec.items) do
    largest = math.max(largest, item.value)
  end
  if largest == 0 then return nothing(spec) end
  local total = math.max(spec.total or list.sum(spec.items, amount_of), largest)
  return {
    part = 'ranking',
    items = list.map(
      spec.items,
      function(item)
        return {
          label = item.content or item.href and parts.link(item.name, item.href, 'name', item.name) or item.name,
          key = item.href or item.name,
          amount = format.by_unit[spec.unit](item.value),
          share = format.percent(item.value, total),
          bar = parts.bar({ { item.value, item.swatch } }, largest),
        }
      end
    ),
  }
end

--- A donut beside its ranking. Takes what `ranking` does, and `label`; small and unlisted items become "Other".
function charts.shares(spec)
  local items = list.map(spec.items, function(item) return item.value > 0 and item end)
  table.sort(items, function(a, b) return a.value > b.value or a.value == b.value and a.name < b.name end)
  local total = math.max(spec.total or 0, list.sum(items, amount_of))
  if total == 0 then return nothing(spec) end
  local fits = #items <= SERIES_COLOURS and list.sum(items, amount_of) == total
  local shown = list.map(items, function(item, position)
    item.swatch = 'series-' .. position
    return (fits or position < SERIES_COLOURS) and item
  end)
  local rest = total - list.sum(shown, amount_of)
  if rest > 0 then shown[#shown + 1] = { name = 'Other', value = rest, swatch = 'other', other = true } end
  local slices = list.map(
    shown,
    function(item) return { name = item.name, value = item.value, href = item.href, other = item.other } end
  )
  return {
    part = 'shares',
    charts.chart('donut', spec.label, { unit = spec.unit, items = slices }),
    charts.ranking({ unit = spec.unit, items = shown }),
  }
end

return charts
