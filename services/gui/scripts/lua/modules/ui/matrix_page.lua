-- Bytes sent between the busiest hosts, as a grid.
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local MAX_HOSTS = 14
local MAX_PAIRS = 200
local HEAT_LEVELS = 5
local REFRESH_SECONDS = 3

--- The ends of the largest pairs, for as long as there is room, and what each sent to each other.
local function tally(groups)
  local hosts, sent = {}, {}
  for _, group in ipairs(groups.items) do
    local client, server = group.keys[1], group.keys[2]
    local newcomers = (sent[client] and 0 or 1) + (sent[server] and 0 or 1)
    if #hosts + newcomers <= MAX_HOSTS then
      for side, key in ipairs(group.keys) do
        if not sent[key] then
          sent[key] = {}
          hosts[#hosts + 1] = { key = key, label = group.labels[side] }
        end
      end
      sent[client][server] = (sent[client][server] or 0) + group.clientBytes
      sent[server][client] = (sent[server][client] or 0) + group.serverBytes
    end
  end
  table.sort(hosts, function(a, b) return a.key < b.key end)
  return hosts, sent
end

local function grid(groups)
  local hosts, sent = tally(groups)
  local largest = groups.items[1].bytes
  local function cell(from, to)
    local bytes = sent[from.key][to.key] or 0
    if bytes == 0 then return {} end
    -- One level for each power of ten below the largest pair.
    local heat = math.max(1, HEAT_LEVELS - math.floor(math.max(0, math.log(largest / bytes, 10))))
    return {
      text = format.bytes(bytes),
      heat = heat,
      href = links.talk_url(from.key, to.key),
      title = from.label .. ' → ' .. to.label,
    }
  end
  return {
    part = 'matrix',
    rows = list.map(hosts, function(from)
      return { host = links.host(from.key, from.label), cells = list.map(hosts, function(to) return cell(from, to) end) }
    end),
  }
end

--- `scope` is a filter of flows, or nil.
return function(scope, reason)
  local function choice(text, script)
    return { text = text, href = url.page(script, { filter = url.param('filter') }), current = script == url.script }
  end
  page.show({
    title = 'Traffic matrix',
    section = 'hosts_flows_matrix',
    live = true,
    build = function()
      local box, groups, text = filter.apply(
        function(expression)
          return wiretop.get(
            data.path('/flow-groups'),
            { by = 'client,server', limit = MAX_PAIRS, filter = expression }
          )
        end,
        { scope = scope, examples = filter.FLOW_EXAMPLES }
      )
      local why = not text and data.interface.flows > 0 and reason or data.why_empty()
      return {
        subtitle = 'What the host of each row sent to the host of each column, for the busiest pairs',
        actions = parts.segments(
          'Hosts',
          { choice('Top hosts', 'hosts_flows_matrix'), choice('Local hosts', 'hosts_matrix') }
        ),
        every = REFRESH_SECONDS,
        box,
        groups and parts.panel({
          flush = true,
          groups.total > 0 and grid(groups) or parts.empty('No traffic', why, 'grid-3x3'),
        }),
      }
    end,
  })
end
