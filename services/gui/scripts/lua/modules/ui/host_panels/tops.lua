local charts = require 'ui.charts'
local host_charts = require 'ui.host_charts'
local host_table = require 'ui.host_table'
local parts = require 'ui.parts'

local ROWS = 8

local function top_panel(order, title, tab, items_of)
  return {
    order = order,
    build = function(host)
      local link = { text = 'All', href = host_table.tab_url(host, tab) }
      return parts.panel({ title = title, link = link, charts.ranking(items_of(host, ROWS)) })
    end,
  }
end

return {
  top_panel(20, 'Top applications', 'ndpi', host_charts.applications),
  top_panel(30, 'Top peers', 'peers', host_charts.peers),
}
