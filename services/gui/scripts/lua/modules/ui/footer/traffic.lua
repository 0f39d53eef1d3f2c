local data = require 'ui.data'
local format = require 'ui.format'
local parts = require 'ui.parts'
local url = require 'ui.url'

local function figure(value, label, script, tone)
  return { part = 'status_figure', value = value, label = label, href = url.page(script), tone = tone }
end

return {
  order = 10,
  visible = function(summary) return summary ~= nil end,
  build = function(summary)
    local running = data.has_rates()
    return {
      running and parts.sparkline('interface', summary.rate.bytes, 'wide-only'),
      figure(running and format.rate(summary.rate.bytes) or format.bytes(summary.bytes), nil, 'if_stats'),
      running and figure(format.packet_rate(summary.rate.packets), nil, 'if_stats', 'wide-only'),
      figure(format.count(summary.hosts), summary.hosts == 1 and 'host' or 'hosts', 'hosts_stats'),
      figure(format.count(summary.flows), summary.flows == 1 and 'flow' or 'flows', 'flows_stats'),
      summary.drops > 0
        and figure(format.count(summary.drops), 'dropped', data.is_admin and 'system' or 'if_stats', 'tag bad'),
    }
  end,
}
