-- The busiest hosts as tiles, each as large as its traffic.
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local MAX_HOSTS = 150
local REFRESH_SECONDS = 3

local function group_name(host)
  if host.multicast then return 'Multicast' end
  return host.network and 'Local: ' .. (host.network.name or host.network.cidr) or 'Remote'
end

local function groups_of(hosts)
  local tiles = {}
  for _, host in ipairs(hosts) do
    local name = group_name(host)
    tiles[name] = tiles[name] or {}
    table.insert(tiles[name], { name = host.name or host.key, value = host.bytes, href = links.host_url(host.key) })
  end
  return list.map(
    list.keys(tiles),
    function(name) return { name = name, other = name == 'Remote', children = tiles[name] } end
  )
end

page.show({
  title = 'Tree map',
  live = true,
  build = function()
    local box, hosts, text = filter.apply(
      function(expression) return wiretop.get(data.path('/hosts'), { limit = MAX_HOSTS, filter = expression }) end,
      { examples = filter.HOST_EXAMPLES }
    )
    return {
      subtitle = list.join({ 'Hosts by traffic', hosts and breakdowns.cut_note(MAX_HOSTS, hosts.total) }, ': '),
      actions = parts.button({ text = 'As a table', icon = 'table', href = url.page('hosts_stats', { filter = text }) }),
      every = REFRESH_SECONDS,
      box,
      hosts
        and parts.panel({
          hosts.total == 0 and parts.empty('No hosts', data.why_empty(), 'grid-1x2')
            or charts.chart('treemap', 'Hosts by traffic', { unit = 'bytes', groups = groups_of(hosts.items) }, 'full'),
        }),
    }
  end,
})
