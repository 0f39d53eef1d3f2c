-- The processes that the flows in memory name.
local data = require 'ui.data'
local filter = require 'ui.filter'
local processes = require 'ui.activity.processes'
local url = require 'ui.url'

processes.show(function()
  local query = { host = data.host_key(), user = url.param('user'), name = url.param('name') }
  return (processes.table(query, filter.FLOW_EXAMPLES))
end)
