-- Hosts side by side. Without `hosts`, the busiest local ones.
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local host_charts = require 'ui.host_charts'
local host_table = require 'ui.host_table'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tops = require 'ui.tops'
local url = require 'ui.url'

local MAX_HOSTS = 6
local DEFAULT_HOSTS = 3
local ROWS = 12

local function overview(host)
  local function figure(text, tab) return links.figure(text, host_table.tab_url(host, tab)) end
  local top = host.applications[1]
  return parts.facts({
    { 'Address', { links.host(host.key), host_table.kind_tag(host) } },
    { 'Rate', data.has_rates() and figure(format.rate(host.rate.bytes), 'flows') },
    { 'Sent', figure(format.traffic(host.sent), 'traffic') },
    { 'Received', figure(format.traffic(host.received), 'traffic') },
    { 'Flows', figure(format.count(host.activeFlows.asClient + host.activeFlows.asServer), 'flows') },
    { 'Contacts', figure(format.count(#host.contacts.asClient + #host.contacts.asServer), 'contacts') },
    { 'Top application', top and links.application(top.name) or format.NONE },
    { 'First seen', parts.time(host.first) },
  })
end

local function protocols(host)
  return charts.ranking(
    tops.flows_by(
      'proto',
      'Protocols',
      { filter = filter.host(host), limit = ROWS },
      function(number) return host_charts.flows_url(host, 'proto ' .. number) end
    )
  )
end

local TABS = {
  { name = 'overview', label = 'Overview', build = overview },
  {
    name = 'ndpi',
    label = 'Applications',
    build = function(host) return charts.ranking(host_charts.applications(host, ROWS)) end,
  },
  { name = 'peers', label = 'Peers', build = function(host) return charts.ranking(host_charts.peers(host, ROWS)) end },
  {
    name = 'ports',
    label = 'Ports',
    build = function(host)
      return charts.ranking(tops.ports({ filter = filter.host(host), host = host.key, limit = ROWS }))
    end,
  },
  { name = 'traffic', label = 'Protocols', build = protocols },
}

local function wanted_hosts()
  local names = {}
  for name in list.join({ url.param('hosts'), url.param('add') }, ','):gmatch('[^,]+') do
    names[#names + 1] = name:match('^%s*(%S.-)%s*$')
  end
  if #names > 0 then return names end
  local busiest =
    data.traffic('/hosts', { filter = data.interface.localHosts > 0 and 'local' or nil, limit = DEFAULT_HOSTS })
  return list.map(busiest.items, host_table.key)
end

local function host_panel(name, others, tab)
  local host, message, failure = wiretop.get(data.path('/hosts/' .. wiretop.url_encode(name)))
  if failure and failure.status >= 500 then data.refuse(failure.code, message) end
  return parts.panel({
    title = host and (host.name or host.key) or name,
    link = #others > 0 and { text = 'Remove', href = url.here({ hosts = table.concat(others, ','), add = false }) },
    host and tab.build(host) or parts.empty('Not in memory', 'Give an address or a whole name.', 'search'),
  })
end

page.show({
  title = 'Compare hosts',
  live = true,
  build = function()
    local wanted = wanted_hosts()
    if #wanted == 0 then return { parts.panel({ parts.empty('No hosts', data.why_empty()) }) } end
    local names = list.first(wanted, MAX_HOSTS)
    local chosen = list.find(TABS, function(tab) return tab.name == url.param('page') end) or TABS[1]
    local kept = { hosts = table.concat(names, ','), page = url.param('page'), ifname = data.interface.name }
    return {
      subtitle = #wanted > MAX_HOSTS and 'The first ' .. MAX_HOSTS .. ' of ' .. #wanted .. ' hosts',
      actions = #names < MAX_HOSTS
        and { part = 'add_host', action = url.page(url.script, { ifname = false }), hidden = kept },
      tabs = parts.tabs(
        'Views',
        list.map(
          TABS,
          function(tab) return { text = tab.label, href = url.here({ page = tab.name }), current = tab == chosen } end
        )
      ),
      parts.columns(list.map(names, function(name, position)
        return host_panel(name, list.map(names, function(other, at) return at ~= position and other end), chosen)
      end)),
    }
  end,
})
