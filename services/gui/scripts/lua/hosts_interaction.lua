-- Who talks to whom, as a ring: all hosts, or those round `host`.
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'

local MAX_PAIRS = 60
-- So many of the longest keys fit the length of a filter.
local KEYS_PER_FILTER = 80
local REFRESH_SECONDS = 3

local host = data.host_key()

local function local_keys(keys)
  local is_local = {}
  for first = 1, #keys, KEYS_PER_FILTER do
    local some = table.concat(keys, ', ', first, math.min(#keys, first + KEYS_PER_FILTER - 1))
    local found = data.traffic('/hosts', { filter = 'local and host in (' .. some .. ')', limit = 2 * #keys })
    for _, each in ipairs(found.items) do
      is_local[each.key] = true
    end
  end
  return is_local
end

local function graph_of(groups)
  local by_key = {}
  local talks = list.map(groups.items, function(group)
    for side, key in ipairs(group.keys) do
      by_key[key] = by_key[key] or { key = key, label = group.labels[side], href = links.host_url(key), value = 0 }
      by_key[key].value = by_key[key].value + group.bytes
    end
    local client, server = group.keys[1], group.keys[2]
    local title = group.labels[1] .. ' → ' .. group.labels[2]
    return {
      source = client,
      target = server,
      title = title,
      value = group.bytes,
      href = links.talk_url(client, server),
    }
  end)
  local keys = list.keys(by_key)
  local is_local = local_keys(keys)
  local nodes = list.map(keys, function(key)
    by_key[key]['local'] = is_local[key] == true
    return by_key[key]
  end)
  table.sort(nodes, function(a, b)
    if a['local'] ~= b['local'] then return a['local'] end
    return a.key < b.key
  end)
  return { nodes = nodes, links = talks }
end

page.show({
  title = 'Contacts',
  live = true,
  build = function()
    local scope = filter.test('host', host)
    local box, groups = filter.apply(
      function(text)
        return wiretop.get(data.path('/flow-groups'), { by = 'client,server', limit = MAX_PAIRS, filter = text })
      end,
      { examples = filter.FLOW_EXAMPLES, preset = { text = scope, replaces = { 'host', 'vlan' } } }
    )
    local view = {
      subtitle = 'Who talks to whom. Local hosts are blue; size and width show traffic.',
      every = REFRESH_SECONDS,
      box,
    }
    if not groups then return view end
    if groups.total == 0 then
      view[2] = parts.panel({ parts.empty('No contacts', data.why_empty(), 'diagram-3') })
      return view
    end
    view[2] = parts.panel({ charts.chart('graph', 'Contacts between hosts', graph_of(groups), 'full') })
    view[3] = parts.panel({
      title = 'Pairs',
      note = breakdowns.cut_note(MAX_PAIRS, groups.total),
      flush = true,
      breakdowns.talks(groups),
    })
    return view
  end,
})
