-- The views of processes and users, for flows whose exporter names them.
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local flow_table = require 'ui.flow_table'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local tops = require 'ui.tops'
local url = require 'ui.url'

local processes = {}

local TOP_ROWS = 8
local TABS = { { 'sprobe', 'Overview' }, { 'processes_stats', 'Processes' }, { 'sflows_stats', 'Flows' } }

processes.ANY = 'pid > 0 or process ~ "*" or user ~ "*"'

local function user_link(user) return user and parts.link(user, url.page('get_user_info', { user = user }), 'name') end

local function process_link(process, host)
  if not (process.name or process.pid) then return parts.muted('Unknown') end
  local target = url.page('get_process_info', { name = process.name, pid = process.pid, host = host })
  return parts.link(process.name or process.pid, target, 'name')
end

local figure = breakdowns.sortable

local function text_column(label, sort, priority, cell)
  return { label = label, class = 'fill', sort = sort, ascending = true, priority = priority, cell = cell }
end

--- One row for each process. `query` may hold `pid`, `name`, `user` and `host`.
function processes.table(query, examples)
  return tables.paged({
    label = 'Processes',
    path = data.path('/processes'),
    query = query,
    examples = examples,
    key = function(row) return list.join({ row.host, row.pid, row.name }, ' ') end,
    columns = {
      text_column('Process', 'name', nil, function(row) return process_link(row, row.host) end),
      figure('PID', 'pid', 2, function(row) return row.pid or format.NONE end),
      text_column('Host', nil, 2, function(row) return links.host(row.host) end),
      text_column('User', 'user', 2, function(row) return user_link(row.user) end),
      text_column('Parent', nil, 3, function(row)
        local parent = { name = row.parentName, pid = row.parentPid }
        return (parent.name or parent.pid) and process_link(parent, row.host)
      end),
      figure('Memory', 'memory', 3, function(row) return row.memory > 0 and format.bytes(row.memory) end),
      figure('Flows', 'flows', nil, function(row) return format.count(row.flows) end),
      figure('Sent', 'sent', 3, function(row) return format.bytes(row.sent.bytes) end),
      figure('Traffic', 'bytes', nil, function(row) return format.bytes(row.bytes) end),
    },
  })
end

--- The flows that `scope` selects, with the process at each end.
function processes.flows(scope)
  local function owner(side)
    return function(flow)
      local process = flow.details and flow.details[side .. 'Process']
      return process
        and parts.pair(
          process_link(process, links.host_key(flow[side].ip, flow.vlan)),
          process.user and parts.text(process.user, 'aside wide-only')
        )
    end
  end
  local function endpoint(side)
    return function(flow) return flow_table.endpoint(flow, flow[side], flow[side].name) end
  end
  local traffic = figure(
    'Traffic',
    'bytes',
    nil,
    function(flow) return format.bytes(flow.bytes) end,
    function(flow) return links.flow_url(flow.id) end
  )
  return tables.paged({
    label = 'Flows',
    path = data.path('/flows'),
    scope = scope,
    examples = { { 'process = curl', 'By process' }, { 'user = root', 'By user' } },
    key = function(flow) return flow.id end,
    columns = {
      {
        label = 'Application',
        priority = 2,
        sort = 'app',
        ascending = true,
        cell = function(flow) return links.application(flow.app or flow.l7) end,
      },
      text_column('Client process', nil, nil, owner('client')),
      text_column('Client', 'client', 2, endpoint('client')),
      text_column('Server process', nil, nil, owner('server')),
      text_column('Server', 'server', 2, endpoint('server')),
      traffic,
    },
  })
end

--- A ranking by `by`, which is 'name' or 'user', among the processes that `query` selects.
function processes.ranking(title, by, query)
  local selection = { by = by, limit = TOP_ROWS, name = query.name, user = query.user, host = query.host }
  local items = list.map(data.traffic('/processes', selection).items, function(row)
    local script = by == 'user' and 'get_user_info' or 'get_process_info'
    local href = row[by] and url.page(script, { [by] = row[by], host = query.host })
    return { name = row[by] or 'Unknown', value = row.bytes, href = href }
  end)
  return parts.panel({ title = title, charts.ranking({ unit = 'bytes', items = items }) })
end

local function none()
  local reason = 'No flow has named one. They come from an exporter that sends process fields, such as nProbe.'
  return parts.panel({ parts.empty('No processes', reason, 'cpu') })
end

--- One of the pages that have tabs.
function processes.show(build)
  page.show({
    title = 'Processes',
    section = 'sprobe',
    live = true,
    build = function()
      local tabs = list.map(
        TABS,
        function(tab) return { text = tab[2], href = url.page(tab[1]), current = tab[1] == url.script } end
      )
      return { tabs = parts.tabs('Views', tabs), data.interface.hasProcesses and build() or none() }
    end,
  })
end

--- The page of a process or a user. `query` selects it, and `by` is what its traffic is ranked by.
function processes.show_one(noun, title, query, by)
  page.show({
    title = title or noun,
    section = 'sprobe',
    live = title ~= nil,
    build = function()
      if not title then return parts.none_chosen(noun:lower(), parts.link('Processes', url.page('sprobe'))) end
      local found = data.traffic('/processes', query)
      local one = found.total == 1 and found.items[1]
      local scope = filter.all({
        filter.test('process', query.name),
        filter.test('user', query.user),
        filter.test('pid', query.pid),
        filter.test('host', query.host),
      })
      local function top(heading, items_of)
        return parts.panel({ title = heading, charts.ranking(items_of({ limit = TOP_ROWS, filter = scope })) })
      end
      return {
        subtitle = {
          format.counted(found.total, 'process', 'processes'),
          query.host and { ' on ', links.host(query.host) },
        },
        found.total > 0 and parts.columns({
          one and parts.panel({
            title = 'Process',
            parts.facts({
              { 'Name', one.name },
              { 'PID', one.pid },
              { 'Host', links.host(one.host) },
              { 'User', user_link(one.user) },
              { 'Parent', one.parentName and process_link({ name = one.parentName, pid = one.parentPid }, one.host) },
              { 'Memory', one.memory > 0 and format.bytes(one.memory) },
              { 'CPU', one.cpuLoad > 0 and string.format('%.1f%%', one.cpuLoad) },
              { 'Sent', format.traffic(one.sent) },
              { 'Received', format.traffic(one.received) },
            }),
          }) or processes.ranking(by == 'user' and 'Users' or 'Processes', by, query),
          top('Applications', tops.applications),
          top('Servers', tops.servers),
        }),
        (processes.flows(scope)),
      }
    end,
  })
end

return processes
