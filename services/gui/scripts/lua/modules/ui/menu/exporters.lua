local data = require 'ui.data'

-- An interface that merges several probes has the type 'zmq', whatever they listen to.
local MAY_HAVE_ROUTERS = { netflow = true, zmq = true, merged = true }

return {
  group = 'Traffic',
  order = 70,
  label = 'Exporters',
  icon = 'broadcast-pin',
  script = 'exporters',
  visible = function() return data.interface ~= nil and MAY_HAVE_ROUTERS[data.interface.type] end,
}
