-- The table of aggregations, and the page that lists them.
local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local format = require 'ui.format'
local kinds = require 'ui.activity.kinds'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local aggregation_table = {}

local SEARCH_EXAMPLES = { { 'example.org', 'Names that hold this text' } }

function aggregation_table.link(name, kind)
  return parts.link(name, url.page('aggregated_host_details', { host = name, kind = kind }), 'name', name)
end

function aggregation_table.failed_tag(aggregation)
  return not aggregation.tracked and parts.tag('Unanswered', 'warn', 'No look-up of this name has succeeded')
end

function aggregation_table.protocols(aggregation)
  return list.join(list.map(aggregation.protocols, function(protocol) return protocol.name end), ', ')
end

local figure = breakdowns.sortable

local function columns(query)
  local function name_cell(row)
    return parts.pair(aggregation_table.link(row.name, row.kind), aggregation_table.failed_tag(row))
  end
  return {
    { label = 'Name', class = 'fill wider', sort = 'name', ascending = true, cell = name_cell },
    not query.kind and {
      label = 'Kind',
      priority = 2,
      sort = 'kind',
      ascending = true,
      cell = function(row) return kinds.find(row.kind).label end,
    },
    { label = 'Protocols', class = 'fill', priority = 2, cell = aggregation_table.protocols },
    not query.client and figure('Hosts', 'hosts', 2, function(row) return format.count(row.hosts) end),
    figure('Queries', 'queries', nil, function(row) return format.count(row.queries) end),
    figure('Last seen', 'last', 3, function(row) return parts.time(row.last) end),
    data.has_rates()
      and figure('Rate', 'rate', 2, function(row) return row.rate > 0 and format.rate(row.rate) or format.NONE end),
    figure('Traffic', 'bytes', nil, function(row) return format.bytes(row.bytes) end),
  }
end

function aggregation_table.turned_off()
  return parts.panel({
    parts.empty(
      'Aggregations are off',
      'Start wiretop with -A 1 to sum traffic by domain, server name, client name and operating system.',
      'tags'
    ),
  })
end

--- `query` may hold `kind`, `protocol` and `client`.
function aggregation_table.build(query)
  if not data.interface.aggregations then return aggregation_table.turned_off() end
  return tables.paged({
    label = 'Aggregations',
    path = data.path('/aggregations'),
    query = query,
    columns = columns(query),
    examples = SEARCH_EXAMPLES,
    key = function(row) return row.kind .. ' ' .. row.name end,
  })
end

local function kind_tabs(chosen, present)
  local function tab(text, kind)
    local href = url.here({ aggregation = kind or false, currentPage = false })
    return { text = text, href = href, current = kind == chosen }
  end
  local tabs = list.map(kinds, function(kind)
    local is_present = list.find(present, function(each) return each.kind == kind.name end)
    return (is_present or kind.name == chosen) and tab(kind.plural, kind.name)
  end)
  table.insert(tabs, 1, tab('All', nil))
  return parts.tabs('Kinds', tabs)
end

--- The list as a page. `protocol` stands in for the parameter of that name.
function aggregation_table.show(protocol)
  page.show({
    title = protocol and protocol .. ' aggregations' or 'Aggregations',
    section = 'aggregated_hosts_stats',
    live = true,
    build = function()
      if not data.interface.aggregations then return { aggregation_table.turned_off() } end
      local kind = kinds.find(url.param('aggregation'))
      local query =
        { kind = kind and kind.name, protocol = protocol or url.param('protocol'), client = url.param('client') }
      local summary = data.traffic('/aggregation-summary')
      local content, answer = aggregation_table.build(query)
      return {
        subtitle = {
          format.counted(answer and answer.total or 0, 'name'),
          query.client and { ' contacted by ', links.host(query.client) },
          summary.evicted > 0 and ' · ' .. format.count(summary.evicted) .. ' removed early to stay within -x',
        },
        actions = (query.protocol or query.client)
          and parts.button({ text = 'All protocols and hosts', href = url.page('aggregated_hosts_stats') }),
        tabs = kind_tabs(query.kind, summary.kinds),
        content,
      }
    end,
  })
end

return aggregation_table
