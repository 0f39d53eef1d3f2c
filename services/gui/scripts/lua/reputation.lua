-- Hosts and domains that a blocklist or http:BL lists, and the state of the lists.
local data = require 'ui.data'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local ROWS = 25

local function count_column(label, field)
  return { label = label, class = 'number', priority = 2, cell = function(row) return format.count(row[field]) end }
end

local function state_cell(row)
  if row.failing then return parts.tag('failing', 'bad', 'The System page says why. What was read before stays in force.') end
  return row.loaded and parts.tag('in force', 'good') or parts.tag('loading')
end

local LIST_COLUMNS = {
  { label = 'List', class = 'fill', cell = function(row) return row.name end },
  { label = 'State', class = 'narrow', cell = state_cell },
  count_column('Addresses', 'addresses'),
  count_column('Networks', 'networks'),
  count_column('Domains', 'domains'),
  count_column('Bad lines', 'badLines'),
  { label = 'Read', class = 'number', cell = function(row) return row.loaded and parts.time(row.loaded) end },
}

local HOST_COLUMNS = {
  { label = 'Host', class = 'fill', cell = function(host) return links.host(host.key, host.name) end },
  { label = 'Why', class = 'fill wider', cell = function(host) return parts.text(host.listing, 'name', host.listing) end },
  { label = 'Country', class = 'narrow', priority = 2, cell = function(host) return links.country(host.country) end },
  { label = 'Traffic', class = 'number', cell = function(host) return links.figure(format.bytes(host.bytes), links.flows_url('host ' .. host.key)) end },
}

local function end_cell(side)
  return function(flow) return links.host(links.host_key(flow[side].ip, flow.vlan), flow[side].name) end
end

local FLOW_COLUMNS = {
  { label = 'Client', class = 'fill', cell = end_cell('client') },
  { label = 'Server', class = 'fill', priority = 2, cell = end_cell('server') },
  { label = 'Why', class = 'fill wider', cell = function(flow) return flow.listing or parts.muted('One of its hosts') end },
  { label = 'Application', class = 'narrow', priority = 2, cell = function(flow) return links.application(flow.app or flow.l7) end },
  { label = 'Traffic', class = 'number', cell = function(flow) return links.figure(format.bytes(flow.bytes), links.flow_url(flow.id)) end },
}

local function listed_panel(noun, columns, all_url)
  local answer = data.traffic('/' .. noun, { filter = 'listing', limit = ROWS })
  local empty = parts.empty('No listed ' .. noun, 'None of the ' .. noun .. ' in memory is on a list.', 'shield-check')
  return parts.panel({
    title = 'Listed ' .. noun,
    link = answer.total > 0 and { text = 'All ' .. format.count(answer.total), href = all_url('listing') },
    flush = true,
    tables.plain({ label = 'Listed ' .. noun, columns = columns, rows = answer.items, empty = empty }),
  })
end

page.show({
  title = 'Reputation',
  live = true,
  build = function()
    local state = data.traffic('/reputation')
    if #state.lists == 0 and not state.httpbl then
      local reason = data.interface.type == 'historical' and 'Stored flows are not checked against lists.'
        or 'Start wiretop with --blocklist FILE or URL, or with -k and a key of http:BL.'
      return { live = false, parts.panel({ parts.empty('No lists', reason, 'shield-slash') }) }
    end
    return {
      every = 2,
      subtitle = 'Checked against ' .. list.join({ #state.lists > 0 and format.counted(#state.lists, 'blocklist'), state.httpbl and 'http:BL' }, ' and '),
      listed_panel('hosts', HOST_COLUMNS, links.hosts_url),
      listed_panel('flows', FLOW_COLUMNS, links.flows_url),
      #state.lists > 0 and parts.panel({ title = 'Blocklists', flush = true, tables.plain({ label = 'Blocklists', columns = LIST_COLUMNS, rows = state.lists }) }),
    }
  end,
})
