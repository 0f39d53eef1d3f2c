-- The dashboard. `page` opens one of its charts at full size, under the name that ntopng gives it.
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local interface_charts = require 'ui.interface_charts'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tops = require 'ui.tops'
local url = require 'ui.url'

local OVERVIEW_ROWS = 8
local OVERVIEW_BANDS = 14
local FULL_ROWS = 25

local metric = data.has_rates() and url.choice('metric', { 'bytes', 'rate' }) or 'bytes'

local function applications(spec)
  return metric == 'rate' and tops.applications(spec) or interface_charts.applications(spec.limit)
end

local function more(tab) return { text = 'More', href = url.here({ page = tab }) } end

local function overview()
  local function top(title, tab, draw, items_of)
    return parts.panel({ title = title, link = more(tab), draw(items_of({ limit = OVERVIEW_ROWS, metric = metric })) })
  end
  return {
    interface_charts.tiles(data.interface),
    interface_charts.throughput('bytes'),
    parts.columns({
      top('Top hosts', 'TopHosts', charts.ranking, tops.hosts),
      top('Top applications', 'TopApplications', charts.shares, applications),
    }),
    parts.panel({
      title = 'Top talkers',
      note = 'clients on the left, servers on the right',
      link = more('TopFlowTalkers'),
      tops.talkers({ limit = OVERVIEW_BANDS, metric = metric }, 'tall'),
    }),
    parts.columns({
      top('Top server ports', 'TopPorts', charts.ranking, tops.ports),
      top('Top autonomous systems', 'TopASNs', charts.ranking, tops.systems),
    }),
  }
end

local function ranking(title, items_of, side)
  return parts.panel({ title = title, charts.ranking(items_of({ limit = FULL_ROWS, metric = metric, side = side })) })
end

local function talkers()
  local spec = { limit = FULL_ROWS, metric = metric }
  return {
    parts.panel({
      title = 'Top talkers',
      note = 'clients on the left, servers on the right',
      tops.talkers(spec, 'full'),
    }),
    data.interface.flows > 0
      and parts.panel({ flush = true, breakdowns.talks(tops.flow_groups('client,server', spec)) }),
  }
end

local TABS = {
  { label = 'Overview', build = overview },
  { name = 'TopFlowTalkers', label = 'Talkers', build = talkers },
  { name = 'TopHosts', label = 'Hosts', build = function() return ranking('Top hosts', tops.hosts) end },
  {
    name = 'TopApplications',
    label = 'Applications',
    build = function() return ranking('Top applications', applications) end,
  },
  {
    name = 'TopPorts',
    label = 'Ports',
    build = function()
      return parts.columns({
        ranking('Top server ports', tops.ports),
        ranking('Top client ports', tops.ports, 'client'),
      })
    end,
  },
  { name = 'TopASNs', label = 'ASes', build = function() return ranking('Top autonomous systems', tops.systems) end },
  {
    name = 'TopFlowSenders',
    label = 'Clients and servers',
    build = function()
      return parts.columns({ ranking('Top clients', tops.clients), ranking('Top servers', tops.servers) })
    end,
  },
}

page.show({
  title = 'Dashboard',
  live = true,
  build = function()
    local chosen = list.find(TABS, function(tab) return tab.name == url.param('page') end) or TABS[1]
    return {
      tags = interface_charts.state_tag(data.interface),
      actions = data.has_rates() and parts.segments('Rank by', {
        { text = 'By traffic', href = url.here({ metric = false }), current = metric == 'bytes' },
        { text = 'By rate', href = url.here({ metric = 'rate' }), current = metric == 'rate' },
      }),
      tabs = parts.tabs(
        'Views',
        list.map(
          TABS,
          function(tab)
            return { text = tab.label, href = url.here({ page = tab.name or false }), current = tab == chosen }
          end
        )
      ),
      chosen.build(),
    }
  end,
})
