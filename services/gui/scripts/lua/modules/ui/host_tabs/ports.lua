local charts = require 'ui.charts'
local filter = require 'ui.filter'
local parts = require 'ui.parts'
local tops = require 'ui.tops'

local ROWS = 12

--- `role` is the host's end of the flows, and `side` the end whose ports are ranked.
local function ports_panel(host, title, note, role, side)
  local top = tops.ports({ filter = filter.host(host, role), side = side, host = host.key, limit = ROWS })
  top.empty, top.reason = 'No ports', 'This host is the ' .. role .. ' of no flow in memory that has ports.'
  return parts.panel({ title = title, note = note, charts.ranking(top) })
end

return {
  order = 50,
  label = 'Ports',
  build = function(host)
    return parts.columns({
      ports_panel(host, 'Ports that it calls', 'on other hosts', 'client', 'server'),
      ports_panel(host, 'Server ports', 'on which it is called', 'server', 'server'),
      ports_panel(host, 'Client ports', 'from which it calls', 'client', 'client'),
    })
  end,
}
