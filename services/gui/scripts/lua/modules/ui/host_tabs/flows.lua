local filter = require 'ui.filter'
local flow_table = require 'ui.flow_table'
local host_charts = require 'ui.host_charts'
local parts = require 'ui.parts'

return {
  order = 20,
  label = 'Flows',
  build = function(host)
    return (flow_table.build({ scope = filter.host(host), empty = parts.empty('No flows', host_charts.NO_FLOWS) }))
  end,
}
