-- The alerts that nobody has acknowledged, in the tone of the worst.
local alert_table = require 'ui.alerts.table'
local format = require 'ui.format'
local url = require 'ui.url'

return {
  order = 15,
  build = function()
    local counts = wiretop.get('/alert-counts', { interface = alert_table.interface_id() })
    local waiting = counts and counts.unacknowledged
    local total = waiting and waiting.info + waiting.warning + waiting.error or 0
    return total > 0 and {
      part = 'status_figure', value = format.count(total), label = total == 1 and 'alert' or 'alerts',
      href = url.page('show_alerts', { show = 'unacknowledged' }),
      tone = waiting.error > 0 and 'tag bad' or waiting.warning > 0 and 'tag warn' or nil,
    }
  end,
}
