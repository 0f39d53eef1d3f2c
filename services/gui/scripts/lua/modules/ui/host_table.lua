-- The table of hosts, wherever it appears.
local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local links = require 'ui.links'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local host_table = {}

function host_table.kind_tag(host)
  if host.listing then return parts.tag('listed', 'bad', host.listing) end
  if host.multicast then return parts.tag('multicast') end
  if host.system then return parts.tag('this probe', 'info') end
  return host['local'] and parts.tag('local', 'good') or parts.tag('remote')
end

--- For anything with `sent` and `received`.
function host_table.direction_bar(row)
  local sent, received = row.sent.bytes, row.received.bytes
  local label = 'Sent ' .. format.bytes(sent) .. ', received ' .. format.bytes(received)
  return parts.bar({ { sent, 'sent' }, { received, 'received' } }, sent + received, label)
end

function host_table.tab_url(host, tab) return links.host_url(host.key) .. '&page=' .. tab end

function host_table.key(host) return host.key end

function host_table.no_local_hosts()
  local reason = 'No host in memory lies in a local network. Name yours with the option -m.'
  return parts.empty('No local hosts', data.interface.hosts > 0 and reason or data.why_empty())
end

local function figure_column(label, sort, priority, tab, text_of)
  return breakdowns.sortable(label, sort, priority, text_of, function(host) return host_table.tab_url(host, tab) end)
end

local function origin_cell(host)
  if host['local'] then return links.flows_with('mac', host.mac, host.vendor) end
  return links.hosts_with('asn', host.asn, host.asName)
end

function host_table.columns()
  return {
    {
      label = 'Host',
      class = 'fill wider',
      sort = 'name',
      ascending = true,
      cell = function(host) return links.host(host.key, host.name) end,
    },
    {
      label = 'Address',
      class = 'fill',
      priority = 2,
      sort = 'ip',
      ascending = true,
      cell = function(host) return parts.link(host.key, links.host_url(host.key), 'name quiet', host.key) end,
    },
    {
      label = 'Location',
      class = 'narrow',
      sort = 'local',
      cell = function(host)
        return {
          host_table.kind_tag(host),
          host.country and links.figure(host.country, links.hosts_url('country ' .. host.country)),
        }
      end,
    },
    { label = 'Vendor or AS', class = 'fill', priority = 3, cell = origin_cell },
    figure_column(
      'Flows',
      'flows',
      2,
      'flows',
      function(host) return format.count(host.activeFlows.asClient + host.activeFlows.asServer) end
    ),
    figure_column('Sent', 'sent', 2, 'traffic', function(host) return format.bytes(host.sent.bytes) end),
    figure_column('Received', 'received', 2, 'traffic', function(host) return format.bytes(host.received.bytes) end),
    data.has_rates() and {
      label = 'Rate',
      class = 'number rate',
      sort = 'rate',
      cell = function(host) return links.rate(host.rate.bytes, host_table.tab_url(host, 'flows')) end,
    },
    figure_column('Traffic', 'bytes', nil, 'ndpi', function(host) return format.bytes(host.bytes) end),
  }
end

--- Takes `scope`, `preset`, `tools`, `sort`, `columns` and `empty` as `tables.paged` does, and returns what it does.
function host_table.build(spec)
  spec.label = 'Hosts'
  spec.path = data.path('/hosts')
  spec.columns = spec.columns or host_table.columns()
  spec.examples = filter.HOST_EXAMPLES
  spec.key = host_table.key
  return tables.paged(spec)
end

return host_table
