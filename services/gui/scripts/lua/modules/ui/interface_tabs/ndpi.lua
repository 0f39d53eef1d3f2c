local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local interface_charts = require 'ui.interface_charts'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local SLICES = 8

local function categories(applications)
  local bytes = {}
  for _, application in ipairs(applications) do
    local category = application.category or ''
    bytes[category] = (bytes[category] or 0) + application.bytes
  end
  return list.map(list.keys(bytes), function(name)
    if name == '' then return { name = 'No category', value = bytes[name] } end
    return { name = name, value = bytes[name], href = links.flows_url(filter.test('category', name)) }
  end)
end

local function application_table(applications)
  local total = list.sum(applications, function(application) return application.bytes end)
  local function href_of(application) return links.application_url(application.name) end
  table.sort(applications, function(a, b) return a.bytes > b.bytes or a.bytes == b.bytes and a.name < b.name end)
  return tables.plain({
    label = 'Applications',
    rows = list.first(applications, breakdowns.MAX_ROWS),
    key = function(application) return application.name end,
    columns = {
      { label = 'Application', class = 'fill', cell = function(each) return links.application(each.name) end },
      {
        label = 'Category',
        class = 'fill',
        priority = 2,
        cell = function(each) return links.flows_with('category', each.category) end,
      },
      {
        label = 'Share',
        class = 'fill',
        priority = 2,
        cell = function(each) return parts.bar({ { each.bytes } }, total, format.percent(each.bytes, total)) end,
      },
      breakdowns.column('Flows', function(each) return format.count(each.flows) end, href_of),
      breakdowns.column('Packets', function(each) return format.count(each.packets) end, href_of, 2),
      breakdowns.column('Traffic', function(each) return format.bytes(each.bytes) end, href_of),
    },
  })
end

return {
  order = 20,
  label = 'Applications',
  build = function()
    local applications = data.details().applications
    return {
      parts.columns({
        parts.panel({
          title = 'Applications',
          note = 'since the start',
          charts.shares(interface_charts.applications(SLICES)),
        }),
        parts.panel({
          title = 'Categories',
          charts.shares({ label = 'Categories', unit = 'bytes', items = categories(applications) }),
        }),
      }),
      #applications > 0 and parts.panel({
        title = 'All applications',
        note = breakdowns.cut_note(breakdowns.MAX_ROWS, #applications),
        flush = true,
        application_table(applications),
      }),
    }
  end,
}
