local data = require 'ui.data'

return {
  group = 'Traffic',
  order = 70,
  label = 'Exporters',
  icon = 'broadcast-pin',
  script = 'exporters',
  -- An interface that merges several probes has the type 'zmq', whatever they listen to.
  visible = function() return data.interface ~= nil and (data.interface.type == 'netflow' or data.interface.type == 'zmq') end,
}
