-- The virtual hosts that clients asked for in plain HTTP, with the servers that answered.
local breakdowns = require 'ui.breakdowns'
local filter = require 'ui.filter'
local format = require 'ui.format'
local groups_page = require 'ui.groups_page'
local links = require 'ui.links'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local tops = require 'ui.tops'

local HTTP = 'l7 = HTTP'

local function flows_url(group)
  return links.flows_url(filter.all({ HTTP, 'server host ' .. group.keys[2], filter.test('name', group.keys[1]) }))
end

groups_page.show(function()
  local groups = tops.flow_groups('name,server', { filter = HTTP, limit = breakdowns.MAX_ROWS })
  return parts.panel({
    title = 'Servers of plain HTTP',
    note = breakdowns.cut_note(breakdowns.MAX_ROWS, groups.total),
    flush = true,
    tables.plain({
      label = 'HTTP servers',
      rows = groups.items,
      key = flows_url,
      empty = parts.empty('No HTTP servers', 'No flow in memory is unencrypted HTTP.'),
      columns = {
        {
          label = 'Virtual host',
          class = 'fill',
          cell = function(group) return parts.link(group.labels[1], flows_url(group), 'name') end,
        },
        { label = 'Server', class = 'fill', cell = function(group) return links.host(group.keys[2]) end },
        breakdowns.column('Flows', function(group) return format.count(group.flows) end, flows_url, 2),
        breakdowns.column('Sent', function(group) return format.bytes(group.serverBytes) end, flows_url, 2),
        breakdowns.column('Received', function(group) return format.bytes(group.clientBytes) end, flows_url, 2),
        breakdowns.column('Traffic', function(group) return format.bytes(group.bytes) end, flows_url),
      },
    }),
  })
end)
