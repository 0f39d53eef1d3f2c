-- The rows of get_hosts_data.lua with `aggregated`.
local cells = require 'endpoints.cells'
local kinds = require 'ui.activity.kinds'
local paging = require 'endpoints.paging'
local url = require 'ui.url'

local param, escape = url.param, wiretop.escape
local TRACKED = { ['0'] = 'false', ['1'] = 'true', ['false'] = 'false', ['true'] = 'true' }

local function row(aggregation)
  local now = wiretop.request.interface.time
  local address = cells.url('aggregated_host_details', 'host', aggregation.name) .. '&kind=' .. aggregation.kind
  return {
    key = aggregation.name:gsub('%.', '__'):gsub(':', '____'),
    column_ip = ("<a href='%s'>%s</a>"):format(escape(address), escape(aggregation.name)),
    column_url = address,
    column_name = escape(aggregation.name),
    column_family = escape(aggregation.protocols[1].name),
    column_aggregation = kinds.find(aggregation.kind).ntopng,
    column_queries = formatValue(aggregation.queries),
    column_since = cells.duration(now - aggregation.first + 1),
    column_last = cells.duration(now - aggregation.last + 1),
    column_thpt = cells.throughput({ bytes = aggregation.rate }),
    column_alerts = '0',
    column_breakdown = breakdownMarkup(aggregation.sent.bytes, 'Sent', aggregation.received.bytes, 'Rcvd'),
  }
end

local function respond()
  local kind = kinds.find(param('aggregation'))
  paging.respond('aggregations', {
    route = '/aggregations',
    query = {
      kind = kind and kind.name,
      protocol = param('protocol'),
      client = param('client'),
      tracked = TRACKED[param('tracked') or ''],
    },
    row = row,
    default = 'column_',
    sorts = {
      column_ = 'name',
      column_ip = 'name',
      column_name = 'name',
      column_aggregation = 'kind',
      column_queries = 'queries',
      column_since = '-first',
      column_last = '-last',
      column_thpt = 'rate',
    },
  })
end

return { respond = respond }
