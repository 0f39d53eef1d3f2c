-- The largest talkers, hosts, applications, ports and ASes. Each takes {limit, metric, filter}, where `metric` is
-- 'bytes' or 'rate', and returns what `charts.ranking` and `charts.shares` take.
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local tops = {}

local function result(spec, label, items, total)
  return {
    label = label,
    unit = spec.metric or 'bytes',
    items = list.map(items, function(item) return item.value > 0 and item end),
    total = total,
    reason = spec.metric == 'rate' and data.interface.flows > 0 and 'Nothing moved in the last second.' or nil,
  }
end

function tops.flow_groups(by, spec)
  return data.traffic('/flow-groups', { by = by, limit = spec.limit, metric = spec.metric, filter = spec.filter })
end

--- Flows grouped by one dimension. `href_of(key)` says where a group leads.
function tops.flows_by(dimension, label, spec, href_of)
  local metric = spec.metric or 'bytes'
  local groups = tops.flow_groups(dimension, spec)
  local items = list.map(groups.items, function(group)
    local key = group.keys[1]
    return { name = group.labels[1], value = group[metric], href = key and href_of(key) }
  end)
  return result(spec, label, items, groups.other[metric] + list.sum(items, function(item) return item.value end))
end

function tops.hosts(spec)
  local by_rate = spec.metric == 'rate'
  local hosts =
    data.traffic('/hosts', { sort = by_rate and '-rate' or '-bytes', limit = spec.limit, filter = spec.filter })
  return result(
    spec,
    'Top hosts',
    list.map(
      hosts.items,
      function(host)
        return {
          name = host.name or host.key,
          value = by_rate and host.rate.bytes or host.bytes,
          href = links.host_url(host.key),
        }
      end
    ),
    by_rate and data.interface.rate.bytes or data.interface.bytes
  )
end

function tops.clients(spec) return tops.flows_by('client', 'Top clients', spec, links.host_url) end

function tops.servers(spec) return tops.flows_by('server', 'Top servers', spec, links.host_url) end

function tops.applications(spec)
  return tops.flows_by(
    'app',
    'Top applications',
    spec,
    function(name)
      return url.page('flows_stats', { filter = filter.all({ spec.filter, filter.test('application', name) }) })
    end
  )
end

--- `spec.host` is passed on to the port's page; `spec.side` is 'client' for client ports.
function tops.ports(spec)
  local with_ports =
    { limit = spec.limit, metric = spec.metric, filter = filter.all({ spec.filter, 'server port > 0' }) }
  return tops.flows_by(
    spec.side == 'client' and 'clientPort' or 'port',
    'Top ports',
    with_ports,
    function(port) return url.page('port_details', { port = port, host = spec.host }) end
  )
end

function tops.systems(spec)
  local metric = spec.metric or 'bytes'
  local groups =
    data.traffic('/host-groups', { by = 'asn', sort = '-' .. metric, limit = spec.limit, filter = 'asn > 0' })
  local top = result(
    spec,
    'Top autonomous systems',
    list.map(groups.items, function(group)
      local href, number = url.page('hosts_stats', { asn = group.key }), 'AS' .. group.key
      local content =
        parts.pair(parts.link(group.label, href, 'name'), group.label ~= number and parts.text(number, 'aside'))
      return { name = group.label, content = content, value = group[metric], href = href }
    end),
    metric == 'rate' and data.interface.rate.bytes or data.interface.bytes
  )
  if groups.total == 0 and data.interface.hosts > 0 then
    top.reason = 'No host in memory has a public address with a known AS.'
  end
  return top
end

--- A Sankey diagram of the largest pairs of client and server.
function tops.talkers(spec, size)
  local metric = spec.metric or 'bytes'
  local function host_at(group, position)
    return { key = group.keys[position], label = group.labels[position], href = links.host_url(group.keys[position]) }
  end
  local talks = list.map(tops.flow_groups('client,server', spec).items, function(group)
    local href = links.talk_url(group.keys[1], group.keys[2])
    return group[metric] > 0
      and { from = host_at(group, 1), to = host_at(group, 2), value = group[metric], href = href }
  end)
  if #talks == 0 then return parts.empty('No talkers', data.why_empty(), 'bar-chart') end
  return charts.chart('sankey', 'Traffic between clients and servers', { unit = metric, links = talks }, size)
end

return tops
