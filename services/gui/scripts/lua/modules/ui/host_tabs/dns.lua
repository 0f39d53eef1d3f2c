local charts = require 'ui.charts'
local dns = require 'ui.dns'
local filter = require 'ui.filter'
local format = require 'ui.format'
local host_charts = require 'ui.host_charts'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tops = require 'ui.tops'

local NAMES = 12

local function queries_panel(title, queries, replies, href, reason)
  local items = list.map(
    list.keys(queries),
    function(number) return { name = dns.record_type(number), value = queries[number], href = href } end
  )
  table.sort(items, function(a, b) return a.value > b.value or a.value == b.value and a.name < b.name end)
  local answered = replies.repliesOk + replies.repliesError
  return parts.panel({
    title = title,
    note = answered > 0 and format.counted(answered, 'reply', 'replies') .. ', ' .. format.percent(
      replies.repliesError,
      answered
    ) .. ' of them errors',
    charts.ranking({ unit = 'count', items = items, empty = 'No queries', reason = reason }),
  })
end

return {
  order = 80,
  label = 'DNS',
  build = function(host)
    local sent, received = host.dns.sent, host.dns.received
    local flows = host_charts.flows_url(host, 'l7 in (DNS, MDNS, LLMNR)')
    local names = tops.flows_by(
      'name',
      'Names',
      { filter = filter.all({ filter.host(host), 'l7 = DNS' }), limit = NAMES },
      function(name) return host_charts.flows_url(host, filter.test('name', name)) end
    )
    names.empty, names.reason = 'No names', 'This host has no DNS flow in memory.'
    return parts.columns({
      queries_panel('Queries sent', sent.queries, received, flows, 'It has sent none in clear text.'),
      queries_panel('Queries received', received.queries, sent, flows, 'It has not been asked as a DNS server.'),
      parts.panel({ title = 'Names asked for', note = 'by the traffic of flows in memory', charts.ranking(names) }),
    })
  end,
}
