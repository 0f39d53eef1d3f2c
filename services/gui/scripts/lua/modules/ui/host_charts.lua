-- One host's traffic, in the shape that `charts.ranking` and `charts.shares` take.
local filter = require 'ui.filter'
local links = require 'ui.links'
local list = require 'ui.list'
local tops = require 'ui.tops'
local url = require 'ui.url'

local host_charts = {}

host_charts.NO_FLOWS = 'This host has no flow in memory. Idle flows leave it before their hosts do.'

--- The host's Flows tab, with a filter.
function host_charts.flows_url(host, expression)
  return url.page('host_details', { host = host.key, page = 'flows', filter = expression })
end

function host_charts.applications(host, limit)
  return {
    label = 'Applications',
    unit = 'bytes',
    total = list.sum(host.applications, function(each) return each.sent.bytes + each.received.bytes end),
    items = list.map(
      host.applications,
      function(application, position)
        return position <= limit
          and {
            name = application.name,
            value = application.sent.bytes + application.received.bytes,
            href = host_charts.flows_url(host, filter.test('application', application.name)),
          }
      end
    ),
  }
end

--- The hosts at the other end of its flows, whichever was the client.
function host_charts.peers(host, limit)
  local groups = tops.flow_groups('client,server', { filter = filter.host(host), limit = 2 * limit })
  local peers, by_key, total = {}, {}, groups.other.bytes
  for _, group in ipairs(groups.items) do
    local far = group.keys[1] == host.key and 2 or 1
    local key = group.keys[far]
    if not by_key[key] then
      by_key[key] = { name = group.labels[far], value = 0, href = links.host_url(key) }
      peers[#peers + 1] = by_key[key]
    end
    by_key[key].value = by_key[key].value + group.bytes
    total = total + group.bytes
  end
  table.sort(peers, function(a, b) return a.value > b.value end)
  local items = list.first(peers, limit)
  return { label = 'Peers', unit = 'bytes', items = items, total = total, reason = host_charts.NO_FLOWS }
end

return host_charts
