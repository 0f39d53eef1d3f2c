-- The time range of a page: `from` and `to` in Unix seconds, or else ntopng's `graph_zoom`, centred on `epoch` if given.
local data = require 'ui.data'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local range = {}

local MAX_TIME = 2 ^ 32
local HOUR, DAY = 3600, 86400
local ZOOMS = {
  { '5m', 300 }, { '10m', 600 }, { '1h', HOUR }, { '3h', 3 * HOUR }, { '6h', 6 * HOUR }, { '12h', 12 * HOUR },
  { '1d', DAY }, { '1w', 7 * DAY }, { '2w', 14 * DAY }, { '1M', 31 * DAY }, { '6M', 183 * DAY }, { '1Y', 366 * DAY },
}

function range.time_param(name)
  return url.integer(name, 0, MAX_TIME)
end

--- The traffic of an installation's first minutes would be a sliver in an hour.
local function live_zoom()
  local extent = data.get('/series', { interface = data.interface.id, last = 1 }).extent
  return extent and extent.to - extent.from < 600 and '10m' or '1h'
end

--- Gives {from, to, zoom, length, moving}, of which `from` and `to` may be nil: without `to` the range ends with the
--- newest traffic, and without `from` it is `length` seconds long, or all that is stored.
--- By default a running interface shows its last hour, and Historical what it has loaded. `source` is an interface's id.
function range.chosen(source)
  local from, to = range.time_param('from'), range.time_param('to')
  if from and to and from > to then from, to = to, from end
  if from then return { from = from, to = to and math.max(to, from + 1), moving = not to } end
  local epoch = range.time_param('epoch')
  local name = url.param('graph_zoom') or epoch and '1h' or source == data.interface.id and data.has_rates() and live_zoom()
  local load = data.interface.load
  if not (name or to) and load and load.source == source then return { from = load.from, to = load.to } end
  local zoom = list.find(ZOOMS, function(each) return each[1] == name end)
  if not zoom then return { to = to, zoom = 'all', moving = not to } end
  to = to or epoch and math.min(MAX_TIME, epoch + zoom[2] / 2)
  return { to = to, zoom = name, length = zoom[2], moving = not to }
end

local function link_to(changes)
  for _, name in ipairs({ 'from', 'to', 'epoch', 'graph_zoom', 'minute', 'currentPage' }) do
    changes[name] = changes[name] or false
  end
  return url.here(changes)
end

local function shifted(shown, seconds)
  local from = math.max(0, math.floor(shown.from + seconds))
  return link_to({ from = from, to = math.min(MAX_TIME, from + math.ceil(shown.to - shown.from)) })
end

--- The controls. `shown` is {from, to} as it was read; `extent` is {from, to} of all that is stored, or nil.
function range.picker(chosen, shown, extent)
  local length = shown.to - shown.from
  local middle = not chosen.moving and (range.time_param('epoch') or math.floor((shown.from + shown.to) / 2))
  local zooms = list.map(ZOOMS, function(zoom)
    return { text = zoom[1], href = link_to({ graph_zoom = zoom[1], epoch = middle }), current = zoom[1] == chosen.zoom }
  end)
  zooms[#zooms + 1] = { text = 'All', href = link_to({ graph_zoom = 'all' }), current = chosen.zoom == 'all' }
  return {
    part = 'range_picker',
    zooms = parts.segments('Time range', zooms),
    from = math.floor(shown.from),
    to = math.ceil(shown.to),
    earlier = extent and extent.from < shown.from and shifted(shown, -length),
    later = extent and not chosen.moving and extent.to > shown.to and shifted(shown, length),
    latest = not chosen.moving and link_to({ graph_zoom = chosen.zoom }),
    action = link_to({}),
  }
end

--- `5 min`, for a step of a chart.
function range.step_text(seconds)
  for _, unit in ipairs({ { DAY, ' d' }, { HOUR, ' h' }, { 60, ' min' } }) do
    if seconds % unit[1] == 0 then return seconds / unit[1] .. unit[2] end
  end
  return seconds .. ' s'
end

return range
