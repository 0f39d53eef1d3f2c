-- The local hosts that are busiest now.
local data = require 'ui.data'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local links = require 'ui.links'
local page = require 'ui.page'
local parts = require 'ui.parts'

local function rate_column(label, field, priority)
  return {
    label = label,
    class = 'number rate',
    priority = priority,
    sort = field == 'bytes' and 'rate' or nil,
    cell = function(host) return links.rate(host.rate[field], host_table.tab_url(host, 'flows') .. '&sort=-rate') end,
  }
end

local COLUMNS = {
  {
    label = 'Host',
    class = 'fill',
    sort = 'name',
    ascending = true,
    cell = function(host) return links.host(host.key, host.name) end,
  },
  {
    label = 'Address',
    class = 'narrow',
    priority = 3,
    sort = 'ip',
    ascending = true,
    cell = function(host) return links.figure(host.key, links.host_url(host.key)) end,
  },
  {
    label = 'While on this page',
    class = 'fill wider',
    cell = function(host) return parts.sparkline(host.key, host.rate.bytes) end,
  },
  rate_column('Receiving', 'receivedBytes', 2),
  rate_column('Sending', 'sentBytes', 2),
  rate_column('Rate', 'bytes'),
  {
    label = 'Traffic',
    class = 'number',
    priority = 2,
    sort = 'bytes',
    cell = function(host) return links.figure(format.bytes(host.bytes), host_table.tab_url(host, 'ndpi')) end,
  },
}

page.show({
  title = 'Top hosts',
  live = true,
  build = function()
    local has_rates = data.has_rates()
    return {
      subtitle = has_rates and 'Local hosts, by their rate in the last second'
        or 'Local hosts, by traffic: a recording has no current rates',
      (host_table.build({
        scope = 'local',
        sort = has_rates and '-rate' or nil,
        columns = has_rates and COLUMNS or nil,
        empty = host_table.no_local_hosts(),
      })),
    }
  end,
})
