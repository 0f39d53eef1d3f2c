-- The flows on one port, of all hosts or of `host`.
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local flow_table = require 'ui.flow_table'
local format = require 'ui.format'
local links = require 'ui.links'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tops = require 'ui.tops'
local url = require 'ui.url'

local ROWS = 5

local port, host = url.integer('port', 0, 65535), data.host_key()

page.show({
  title = port and 'Port ' .. port or 'Port',
  section = 'flows_stats',
  live = port ~= nil,
  build = function()
    if not port then return parts.none_chosen('port', parts.link('the top ports', url.page('index', { page = 'TopPorts' }))) end
    local scope = filter.all({ 'port ' .. port, filter.test('host', host) })
    local content, answer =
      flow_table.build({ scope = scope, empty = parts.empty('No flows', 'No flow in memory uses this port.') })
    local total = answer and answer.total or 0
    local function top(title, items_of)
      return parts.panel({ title = title, charts.ranking(items_of({ limit = ROWS, filter = scope })) })
    end
    return {
      subtitle = { format.counted(total, 'flow'), host and { ' of ', links.host(host) } },
      actions = host and parts.button({ text = 'All hosts', href = links.port_url(port) }),
      total > 0 and parts.columns({
        top('Clients', tops.clients),
        top('Servers', tops.servers),
        top('Applications', tops.applications),
      }),
      content,
    }
  end,
})
