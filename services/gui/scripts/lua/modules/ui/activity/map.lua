-- The activity map: a row for each hour of a day, and a cell for each minute.
local data = require 'ui.data'
local day = require 'ui.activity.day'
local format = require 'ui.format'
local parts = require 'ui.parts'
local url = require 'ui.url'

local map = {}

local HEAT_LEVELS = 4

--- The hours from the first active one to the last.
local function hours_of(view)
  local cells, first, last = {}, 23, 0
  for start, seconds in pairs(view.minutes) do
    local offset = (tonumber(start) - view.day) / 60
    local hour, minute = math.floor(offset / 60), offset % 60
    first, last = math.min(first, hour), math.max(last, hour)
    cells[hour] = cells[hour] or {}
    table.insert(cells[hour], { minute = minute, seconds = seconds, heat = math.ceil(seconds * HEAT_LEVELS / 60) })
  end
  local hours = {}
  for hour = first, last do
    local minutes = cells[hour] or {}
    table.sort(minutes, function(a, b) return a.minute < b.minute end)
    hours[#hours + 1] = { label = string.format('%02d', hour), minutes = minutes }
  end
  return hours
end

--- A panel with the map that the route `path` gives.
function map.panel(path, query)
  query = query or {}
  query.date = url.param('date')
  local view, message, failure = wiretop.get(data.path(path), query)
  if failure and failure.code ~= 'not-found' then data.refuse(failure.code, message) end
  if not view and not query.date then return nil end
  local seconds = view and view.seconds or 0
  local summary = (view and view.approximate and 'About ' or '') .. format.counted(seconds, 'active second')
  return parts.panel({
    title = 'Activity',
    note = summary,
    view and parts.toolbar({ day.stepper(view.day) }),
    seconds > 0 and { part = 'activity_map', label = summary, hours = hours_of(view) }
      or parts.empty('No activity on this day', 'Earlier days are kept with -C, for local hosts.', 'calendar3'),
  })
end

return map
