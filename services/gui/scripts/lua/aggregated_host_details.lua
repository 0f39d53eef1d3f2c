-- One aggregation, named by `host` and perhaps `kind`.
local aggregation_table = require 'ui.activity.aggregation_table'
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local kinds = require 'ui.activity.kinds'
local links = require 'ui.links'
local list = require 'ui.list'
local map = require 'ui.activity.map'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local TOP_ROWS, CONTACT_ROWS = 6, 100
local REFRESH_SECONDS = 5

local name, wanted_kind = url.param('host'), kinds.find(url.param('kind'))
local path = name and '/aggregations/' .. wiretop.url_encode(name)

local function host_cell(contact) return contact.key and links.host(contact.key, contact.name) or 'Other hosts' end

local function ranking(title, aggregation, rows, content_of)
  local items = list.map(
    list.first(rows, TOP_ROWS),
    function(row) return { name = row.key or row.name or '', content = content_of(row), value = row.bytes } end
  )
  return parts.panel({ title = title, charts.ranking({ unit = 'bytes', items = items, total = aggregation.bytes }) })
end

local function overview(aggregation)
  return {
    parts.columns({
      parts.panel({
        title = 'Totals',
        parts.facts({
          { 'Queries', format.count(aggregation.queries) },
          { 'Sent', format.traffic(aggregation.sent) },
          { 'Received', format.traffic(aggregation.received) },
          { 'Rate', data.has_rates() and format.rate(aggregation.rate) },
          { 'First seen', parts.time(aggregation.first) },
          { 'Last seen', parts.time(aggregation.last) },
        }),
      }),
      ranking('Hosts', aggregation, aggregation.contacts, host_cell),
      ranking('Protocols', aggregation, aggregation.protocols, function(protocol)
        return parts.link(protocol.name, url.page('aggregated_hosts_stats', { protocol = protocol.name }), 'name')
      end),
    }),
    map.panel(path .. '/activity', { kind = aggregation.kind }),
  }
end

local function contacts(aggregation)
  return parts.panel({
    title = 'Hosts that contacted it',
    note = breakdowns.cut_note(CONTACT_ROWS, #aggregation.contacts),
    flush = true,
    tables.plain({
      label = 'Contacts',
      rows = list.first(aggregation.contacts, CONTACT_ROWS),
      key = function(contact) return contact.key or '' end,
      columns = {
        { label = 'Host', class = 'fill wider', cell = host_cell },
        breakdowns.column('Queries', function(contact) return format.count(contact.queries) end),
        breakdowns.column('Last seen', function(contact) return parts.time(contact.last) end, nil, 2),
        breakdowns.column('Traffic', function(contact) return format.bytes(contact.bytes) end),
      },
    }),
  })
end

local function flows_button(aggregation)
  local exact = filter.test('name', aggregation.name)
  local below = filter.test('name', '*.' .. aggregation.name):gsub('=', '~', 1)
  local tests = { server = exact, domain = exact .. ' or ' .. below }
  local test = tests[aggregation.kind]
  return test and parts.button({ text = 'Flows', icon = 'arrow-left-right', href = links.flows_url(test) })
end

page.show({
  title = 'Aggregation',
  section = 'aggregated_hosts_stats',
  live = name ~= nil,
  build = function()
    if not data.interface.aggregations then return { aggregation_table.turned_off() } end
    if not name then return parts.none_chosen('aggregation', parts.link('Aggregations', url.page('aggregated_hosts_stats'))) end
    local aggregation = data.traffic(path, { kind = wanted_kind and wanted_kind.name })
    local shows_contacts = url.param('page') == 'contacts'
    return {
      title = aggregation.name,
      tags = aggregation_table.failed_tag(aggregation),
      subtitle = kinds.find(aggregation.kind).label .. ' · ' .. format.counted(aggregation.hosts, 'host'),
      actions = flows_button(aggregation),
      every = REFRESH_SECONDS,
      tabs = parts.tabs('Views', {
        { text = 'Overview', href = url.here({ page = false }), current = not shows_contacts },
        { text = 'Contacts', href = url.here({ page = 'contacts' }), current = shows_contacts },
      }),
      (shows_contacts and contacts or overview)(aggregation),
    }
  end,
})
